"""Gauss–Legendre quadrature."""

from functools import cache

from zinsfuss.numerics.arrays import Floats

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
