"""The shortest decimal text of many floats at once: repr's digits, several times faster."""

import numpy as np

from zinsfuss.base.arrays import Floats

_TENS = np.array([float(10**n) for n in range(23)])
_WIDTH = 24
# The four digits of 0 to 9999, and how many zeros each ends in.
_QUADS = np.frombuffer(b"".join(b"%04d" % n for n in range(10_000)), np.uint32)
_ZEROS = np.array([4] + [len(s) - len(s.rstrip("0")) for s in map(str, range(1, 10_000))], np.int8)


def _halves(x: Floats) -> tuple[Floats, Floats]:
    spread = x * (2.0**27 + 1)
    high = spread - (spread - x)
    return high, x - high


def shortest(numbers: Floats) -> list[str]:
    usual = (numbers >= 1e-3) & (numbers < 1e15)
    x = np.where(usual, numbers, 1.0)
    exponent = np.searchsorted([1e-3, 1e-2, 1e-1, *_TENS[:16]], x, side="right") - 4
    scale = _TENS[16 - exponent]

    # Dekker's exact product gives x·scale as 17 digits and a remainder.
    rough = x * scale
    (a, b), (c, d) = _halves(x), _halves(scale)
    remainder = a * c - rough + a * d + b * c + b * d
    whole = rough.astype(np.int64)
    tail = whole - whole // 100 * 100
    exact = tail + remainder
    # Fewer digits will do if they are still nearer to x than to the next float.
    room = np.spacing(x) * scale / 2
    ending = np.rint(exact)
    for unit in 10, 100:
        shorter = np.rint(exact / unit) * unit
        gap = np.abs(shorter - exact)
        usual &= np.abs(gap - room) > 1e-9
        ending = np.where(gap < room, shorter, ending)
    whole += ending.astype(np.int64) - tail
    usual &= (whole < 10**17) & (np.frexp(x)[0] != 0.5)  # A power of two has uneven neighbours.

    quads, zeros = np.empty((len(x), 5), np.uint32), np.zeros(len(x), np.int8)
    for place in range(4, -1, -1):
        higher = whole // 10_000
        quad = whole - higher * 10_000
        quads[:, place] = _QUADS.take(quad)
        zeros += _ZEROS.take(quad) * (zeros == 4 * (4 - place))
        whole = higher
    digits = quads.view(np.uint8)  # Three leading zeros come before the seventeen digits.

    text = np.zeros((len(x), _WIDTH), np.uint8)
    for power in range(exponent.min(), exponent.max() + 1):
        rows = np.flatnonzero(exponent == power)
        some, start, point = digits.take(rows, axis=0), min(power + 3, 3), max(power, 0) + 1
        some = np.insert(some[:, start:], point, ord("."), axis=1)
        text[rows, : some.shape[1]] = some
    length = np.maximum(18 - zeros - np.minimum(exponent, 0), np.maximum(exponent, 0) + 3)
    text *= np.arange(_WIDTH, dtype=np.int8) < length.astype(np.int8)[:, None]
    cells: list[str] = text.astype(np.uint32).view(f"U{_WIDTH}").ravel().tolist()
    for row, number in zip(np.flatnonzero(~usual).tolist(), numbers[~usual].tolist(), strict=True):
        cells[row] = repr(number)
    return cells
