"""How well the data determine the rotation rate."""

from dataclasses import replace

import numpy as np
from scipy import special

from .._arrays import SPEED_OF_LIGHT_M_S, FloatArray, power
from ._sharpness import Guess, Sharpness

_PROBE_RAD = 0.25
_STRIP_COLUMNS = 4
# Even a clean scatterer is not a perfect point: the error of its focus, as rms phase.
_MODEL_ERROR_RAD = 0.02
_FEWEST_STRIPS = 4


def rate_squared_error(sharpness: Sharpness, guess: Guess) -> float:
    """The standard error of `guess.rate_squared`.

    The rate shows as a defocus that grows with range. Each strip of range has its own best focus,
    so their scatter about the fit measures the error, be it from noise, speckle or a target that
    is not rigid. This is the jackknife over strips, with the change of rate fitted alongside.
    """
    bend = guess.clock_s**2 - sharpness.weights @ guess.clock_s**2
    bend_s2 = np.sqrt(sharpness.weights @ bend**2)
    less, here, more = (
        _pixel_entropy(
            sharpness, replace(guess, drift_rad=guess.drift_rad + bend * probe / bend_s2)
        )
        for probe in (-_PROBE_RAD, 0, _PROBE_RAD)
    )
    slope, curve = (more - less) / (2 * _PROBE_RAD), (more - 2 * here + less) / _PROBE_RAD**2

    # The defocus of a pixel is linear in these three: a constant, Doppler and range.
    terms = np.stack(np.broadcast_arrays(1.0, sharpness.rows[:, None], sharpness.columns))
    starts = np.arange(0, len(sharpness.columns), _STRIP_COLUMNS)
    scores = np.add.reduceat(np.einsum("irc,rc->ci", terms, slope), starts)
    strips = np.add.reduceat(np.einsum("irc,jrc->cij", terms * curve, terms), starts)
    whole, weights = strips.sum(axis=0), strips[:, 0, 0]
    if np.linalg.eigvalsh(whole)[0] <= 0 or weights.sum() ** 2 < _FEWEST_STRIPS * weights @ weights:
        return np.inf
    scatter = np.linalg.solve(whole - strips, scores[..., None])[:, 2, 0]
    floor = _MODEL_ERROR_RAD * np.linalg.solve(whole, strips[:, 0].T)[2]
    rad_per_m = np.sqrt(scatter @ scatter + floor @ floor) / sharpness.column_m
    return float(
        rad_per_m * SPEED_OF_LIGHT_M_S / (2 * np.pi * sharpness.patch.carrier_hz * bend_s2)
    )


def _pixel_entropy(sharpness: Sharpness, guess: Guess) -> FloatArray:
    pixels = power(sharpness.image(guess)).astype(float)
    return special.entr(pixels / (pixels.sum() or 1))
