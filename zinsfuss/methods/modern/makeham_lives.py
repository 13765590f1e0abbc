"""The survival curves that `auto` fits to a life annuity."""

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


def _waves(streams: Floats, t: Floats) -> Floats:
    """(cases, waves, knots). With random weights they sum to a smooth curve of variance 1."""
    mean, square = (streams @ t**n / streams.sum(axis=1) for n in (1, 2))
    length = np.sqrt(square - mean**2 + 0.3)
    orders = np.arange(1, 9)[:, None]
    phases = orders * (0.55 * t / length[:, None])[:, None]
    sizes = 1 / orders / np.linalg.norm(1 / orders)
    return np.concatenate([sizes * np.cos(phases), sizes * np.sin(phases)], axis=1)
