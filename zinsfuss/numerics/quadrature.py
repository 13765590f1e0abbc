"""Gauss–Legendre quadrature."""

from functools import cache

import numpy as np

from zinsfuss.numerics.arrays import Floats, floats

NODES = 12


@cache
def _rule() -> tuple[Floats, Floats]:
    from numpy.polynomial.legendre import leggauss

    nodes, weights = leggauss(NODES)
    return (nodes + 1) / 2, weights / 2


def gauss(start: Floats, stop: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights, one row for each piece from `start` to `stop`."""
    nodes, weights = _rule()
    width = (stop - start)[:, None]
    return start[:, None] + width * nodes, width * weights


def running_integral(terms: Floats) -> Floats:
    """The integral up to each node, from values times their weights along the first axis."""
    pieces = terms.reshape(-1, NODES, terms.shape[1])
    whole = pieces.sum(axis=1, keepdims=True)
    within = _up_to_nodes().T @ pieces
    return floats(np.cumsum(whole, axis=0) - whole + within).reshape(terms.shape)


@cache
def _up_to_nodes() -> Floats:
    """Integrates the polynomial through a piece's nodes."""
    from numpy.polynomial.legendre import legint, legval, legvander

    nodes, weights = _rule()
    cardinal = np.linalg.inv(legvander(2 * nodes - 1, NODES - 1))
    return floats(legval(2 * nodes - 1, legint(cardinal, lbnd=-1)) / (2 * weights[:, None]))
