"""How well the data determine the rotation."""

from dataclasses import replace

import numpy as np
from scipy import special

from .._arrays import FloatArray, power
from ._sharpness import Guess, Sharpness

_PROBE_RAD = 0.25
_STRIP_COLUMNS = 4
# Even a clean scatterer is not a perfect point: the error of its focus, as rms phase.
_MODEL_ERROR_RAD = 0.02
_FEWEST_STRIPS = 5
# Speckle dents the entropy with small minima, each narrower than the spread between them. On
# simulated targets of hundreds of scatterers the true error was up to this much above the scatter.
_RUGGEDNESS = 1.5


def defocus_covariance(sharpness: Sharpness, guess: Guess) -> FloatArray | None:
    """The covariance of the phase's curvature in rad/s^2: overall, per hertz and per metre.

    The rate shows as a defocus that grows with range, and its change as one that grows with
    Doppler. Each strip of range has its own best focus, so their scatter about the fit measures
    the error, be it from noise, speckle or a target that is not rigid: this is the jackknife over
    strips. None where too few strips have a focus.
    """
    bend = (guess.clock_s**2 - sharpness.weights @ guess.clock_s[sharpness.part] ** 2) / 2
    probe = _PROBE_RAD / np.sqrt(sharpness.weights @ bend[sharpness.part] ** 2)
    less, here, more = (
        _pixel_entropy(sharpness, replace(guess, drift_rad=guess.drift_rad + bend * curvature))
        for curvature in (-probe, 0, probe)
    )
    slope, curve = (more - less) / (2 * probe), (more - 2 * here + less) / probe**2

    doppler_hz, range_m = sharpness.rows * sharpness.row_hz, sharpness.columns * sharpness.column_m
    terms = np.stack(np.broadcast_arrays(1.0, doppler_hz[:, None], range_m))
    starts = np.arange(0, len(range_m), _STRIP_COLUMNS)
    scores = np.add.reduceat(np.einsum("irc,rc->ci", terms, slope), starts)
    strips = np.add.reduceat(np.einsum("irc,jrc->cij", terms * curve, terms), starts)
    whole, weights = strips.sum(axis=0), strips[:, 0, 0]
    if np.linalg.eigvalsh(whole)[0] <= 0 or np.sum(weights > 0.02 * weights.max()) < _FEWEST_STRIPS:
        return None
    scatter = _RUGGEDNESS * np.linalg.solve(whole - strips, scores[..., None])[..., 0]
    floor = np.linalg.solve(whole, strips[:, 0].T) * (probe * _MODEL_ERROR_RAD / _PROBE_RAD)
    return scatter.T @ scatter + floor @ floor.T


def _pixel_entropy(sharpness: Sharpness, guess: Guess) -> FloatArray:
    pixels = power(sharpness.image(guess)).astype(float)
    return special.entr(pixels / (pixels.sum() or 1))
