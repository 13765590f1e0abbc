"""Gauss–Legendre quadrature."""

from functools import cache

import numpy as np

from zinsfuss.base.arrays import Floats, floats

NODES = 12
_PIECES = 16  # A piece is subdivided into so many.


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


def at_ends(values: Floats) -> Floats:
    """From a piece's values at its nodes, along the last axis, to those at its two ends."""
    return values @ _interpolating((0, 1))


def subdivided(values: Floats, masses: Floats) -> tuple[Floats, Floats]:
    """Arrays of (pieces, nodes) for narrower pieces. Masses are a density times the weights."""
    edges, weights = floats(np.linspace(0, 1, _PIECES + 1)), _rule()[1]
    nodes, narrow_weights = gauss(edges[:-1], edges[1:])
    to_nodes = _interpolating(tuple(nodes.ravel()))
    masses = (masses / weights) @ to_nodes * narrow_weights.ravel()
    return (values @ to_nodes).reshape(*values.shape[:-2], -1, NODES), masses.reshape(-1, NODES)


@cache
def _interpolating(places: tuple[float, ...]) -> Floats:
    """Evaluates the polynomial through a piece's nodes at these shares of its width."""
    from numpy.polynomial.legendre import legval

    return floats(legval(2 * floats(places) - 1, _cardinal()))


@cache
def _up_to_nodes() -> Floats:
    """Integrates the polynomial through a piece's nodes."""
    from numpy.polynomial.legendre import legint, legval

    nodes, weights = _rule()
    return floats(legval(2 * nodes - 1, legint(_cardinal(), lbnd=-1)) / (2 * weights[:, None]))


def _cardinal() -> Floats:
    """The polynomials that are 1 at one node and 0 at the others."""
    from numpy.polynomial.legendre import legvander

    return floats(np.linalg.inv(legvander(2 * _rule()[0] - 1, NODES - 1)))
