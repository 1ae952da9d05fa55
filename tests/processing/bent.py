"""A turning target, seen by a radar whose sweep has a phase error."""

from dataclasses import replace

import numpy as np

from .rotating import observe, radar, scatter, turning

CELLS = 128
POINTS = scatter(20, 12, 3)
_X = np.linspace(-1, 1, CELLS)
SHAPES = {
    "bend": _X**2 + 1.5 * _X**3 - 0.7 * _X**4,
    "ripple": np.sin(17 * _X + 1),
    "wander": np.cumsum(np.random.default_rng(4).normal(size=CELLS)),
    "rough": np.random.default_rng(5).normal(size=CELLS),
}


def error(shape, rms_rad):
    """A phase with no mean and no slope, so that it is no delay."""
    rest = SHAPES[shape] - np.polyval(np.polyfit(_X, SHAPES[shape], 1), _X)
    return rest * rms_rad / rest.std()


def seen(error_rad=0.0, points=POINTS, drift_m=lambda t: 0, rate_rad_s=0.05, **options):
    motion = turning(lambda t: rate_rad_s * t, drift_m=drift_m)
    history = observe(radar(cells=CELLS), motion, points, **{"snr_db": 5} | options)
    return replace(history, samples=history.samples * np.exp(1j * error_rad))
