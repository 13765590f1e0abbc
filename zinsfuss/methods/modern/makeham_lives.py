"""The streams of payments that `auto` fits: life annuities, and pension schemes."""

from functools import cache

import numpy as np

from zinsfuss.evidence.known_values import KnownValues
from zinsfuss.methods.modern.fitting import Family
from zinsfuss.numerics.arrays import Floats, Ints, floats

# Makeham's slope ln c and constant A, as (usual value, standard deviation), by the years until
# half are dead. Tuned on half of the Society of Actuaries' tables; see docs/accuracy.md.
_LIFETIMES = np.log([5, 20, 40, 60])
_LOG_SLOPE = np.log([0.09, 0.099, 0.107, 0.107]), [0.22, 0.24, 0.18, 0.11]
_CONSTANT = [-0.0135, 0.0006, 0.0005, 0.0007], [0.04, 0.002, 0.0014, 0.0005]
_TRIAL_LIFETIMES = np.geomspace(0.3, 200, 40)
_FORCE_ERROR, _LEAST_FORCE = 0.16, 0.003

# The standard deviation of the time of payment, as (usual years, relative deviation), by duration.
# Past 20 years a scheme may be open and wide, or closed and narrow; the figures lie between.
_DURATIONS = [0, 10, 15, 20, 24, 35]
_WIDTH = [0, 8.5, 11.2, 11.3, 9.7, 10], [0.15, 0.14, 0.13, 0.19, 0.58, 0.58]
_HEAD_START, _PAYMENT_ERROR = 0.35, 0.4


def makeham_lives(known: KnownValues, weights: Floats, t: Floats) -> Family:
    """Survival curves exp(−A·t − z·(c^t − 1))."""
    trials = np.exp(-0.7 * np.expm1(0.1 * t) / np.expm1(0.1 * _TRIAL_LIFETIMES[:, None]))
    values = weights[:, 0] @ trials.T
    shares = (known.figures[:, :1] - values[:, :-1]) / np.maximum(np.diff(values), 1e-300)
    logs = np.log(_TRIAL_LIFETIMES)
    log_lifetime = (logs[0] + np.clip(shares, 0, 1) @ np.diff(logs))[:, None]
    slope, slope_spread, constant, constant_spread = (
        np.interp(log_lifetime, _LIFETIMES, by_lifetime)
        for by_lifetime in (*_LOG_SLOPE, *_CONSTANT)
    )

    def shape(rows: Ints, p: Floats) -> Floats:
        b = np.exp(slope[rows] + slope_spread[rows] * p[:, 1:2])
        lifetime = np.exp(log_lifetime[rows])
        at_lifetime = np.expm1(b * lifetime)
        z = 0.7 * np.exp(2 * p[:, :1]) / at_lifetime
        grown = z * np.exp(np.minimum(b * t, 200))
        ageing = grown - z
        hazard = ageing + (constant[rows] + constant_spread[rows] * p[:, 2:]) * t
        stream = np.empty((len(rows), 4, len(t)))
        alive = np.exp(-np.minimum(hazard, 60), out=stream[:, 0])
        alive *= hazard < 60
        ageing *= alive
        timed = alive * t
        stream[:, 1] = -2 * ageing
        stream[:, 2] = (
            slope_spread[rows] * b * (ageing * (lifetime + lifetime / at_lifetime) - grown * timed)
        )
        stream[:, 3] = -constant_spread[rows] * timed
        return stream

    def departures(alive: Floats) -> Floats:
        """The force of mortality is off by a share that varies smoothly with age."""
        hazard = -np.log(np.maximum(alive, 1e-30))
        forces = np.abs(np.diff(hazard, prepend=0)) + _LEAST_FORCE
        return floats(
            _FORCE_ERROR * alive[:, None] * np.cumsum(forces[:, None] * _waves(alive, t), 2)
        )

    return Family(3, shape, departures)


def pension_humps(known: KnownValues, weights: Floats, t: Floats) -> Family:
    """Discounted payments ∝ (0.35 + y)^a · exp(−y³), with y the time in units of some scale."""
    if known.one_rate:
        duration = known.figures[:, 1:2]
    else:
        ends = known[:, [0, -1]]
        duration = -np.diff(np.log(ends.figures)) / np.diff(ends.deltas)
    duration, delta = np.maximum(duration, 0.1), known.deltas.mean(axis=1, keepdims=True)
    forms, log_means, log_widths = _humps()
    width, doubt = (np.interp(duration, _DURATIONS, by_duration) for by_duration in _WIDTH)
    usual, narrower = (
        np.interp(-np.log(width / duration) + step, -log_widths, forms) for step in (0, doubt)
    )
    spread, drift = narrower - usual, np.gradient(log_means, forms)

    def shape(rows: Ints, p: Floats) -> Floats:
        form = usual[rows] + spread[rows] * p[:, 2:]
        a = np.sinh(form)
        y = t / duration[rows] * np.exp(np.interp(form, forms, log_means) - p[:, 1:2])
        rise, run_off = np.log(_HEAD_START + y), y * y * y
        logs = a * rise - run_off
        stream = np.exp(np.maximum(logs - logs.max(axis=1, keepdims=True), -300) + delta[rows] * t)
        present = stream * (weights if len(weights) == 1 else weights[rows])[:, 0]
        total = present.sum(axis=1, keepdims=True)
        stream *= known.figures[rows, :1] * np.exp(5 * p[:, :1]) / total
        later = 3 * run_off - a * y / (_HEAD_START + y)
        peaked = np.cosh(form) * rise - np.interp(form, forms, drift, 0, 0) * later
        slopes = [
            s - (s * present).sum(axis=1, keepdims=True) / total
            for s in (later, spread[rows] * peaked)
        ]
        return np.stack([stream, 5 * stream, *(stream * s for s in slopes)], axis=1)

    size = _PAYMENT_ERROR * duration / width  # A narrow hump has more ways to lean.
    return Family(3, shape, lambda paid: (size * paid)[:, None] * _waves(paid, t))


@cache
def _humps() -> tuple[Floats, Floats, Floats]:
    """For a = sinh(form): the logarithms of y's mean, and of its deviation over its mean."""
    forms, y = np.linspace(-2.3, 7, 94), np.linspace(0, 3, 300) ** 2
    logs = np.sinh(forms)[:, None] * np.log(_HEAD_START + y) - y**3
    shares = np.exp(logs - logs.max(axis=1, keepdims=True)) * np.sqrt(y)
    mean, square = (shares @ y**n / shares.sum(axis=1) for n in (1, 2))
    return forms, np.log(mean), np.log(square / mean**2 - 1) / 2


def _waves(streams: Floats, t: Floats) -> Floats:
    """(cases, waves, knots). With random weights they sum to a smooth curve of variance 1."""
    mean, square = (streams @ t**n / streams.sum(axis=1) for n in (1, 2))
    length = np.sqrt(square - mean**2 + 0.3)
    orders = np.arange(1, 9)[:, None]
    phases = orders * (0.55 * t / length[:, None])[:, None]
    sizes = 1 / orders / np.linalg.norm(1 / orders)
    return np.concatenate([sizes * np.cos(phases), sizes * np.sin(phases)], axis=1)
