"""How well the data determine the rotation."""

from dataclasses import replace

import numpy as np
from scipy import special

from .._constants import NEGLIGIBLE_PHASE_RAD, TRIAL_OVERSAMPLE
from .._numerics import FloatArray, power
from ._sharpness import ChipMotion, PolarSharpness

_PROBE_RAD = 2 * NEGLIGIBLE_PHASE_RAD  # RMS defocus over which the entropy is still a parabola
_STRIP_COLUMNS = round(2 * TRIAL_OVERSAMPLE)  # a main lobe, so that the strips are independent
_MIN_STRIP_WEIGHT = 0.02  # of the heaviest strip's: a lighter one may hold only a point's skirts
# Speckle gives the entropy many small local minima, which the jackknife does not see. Widened by
# this factor, twice the error covers the truth in over 9 simulated scenes of 10.
_SPECKLE_FACTOR = 1.5


def defocus_covariance(sharpness: PolarSharpness, motion: ChipMotion) -> FloatArray | None:
    """The covariance of the phase's curvature in rad/s^2: overall, per hertz and per metre.

    The rate shows as a defocus that grows with range, and its change as one that grows with
    Doppler. Each strip of range has its own best focus, so their scatter about the fit measures
    the error, be it from noise, speckle or a target that is not rigid: this is the jackknife over
    strips. None where too few strips have a focus.
    """
    bend = motion.warped_time_s**2 / 2
    bend -= sharpness.weights @ bend[sharpness.part]
    probe = _PROBE_RAD / np.sqrt(sharpness.weights @ bend[sharpness.part] ** 2)
    less, here, more = (
        _pixel_entropy(sharpness, replace(motion, drift_rad=motion.drift_rad + bend * curvature))
        for curvature in (-probe, 0, probe)
    )
    slope, curve = (more - less) / (2 * probe), (more - 2 * here + less) / probe**2

    terms = np.stack(np.broadcast_arrays(1.0, sharpness.doppler_hz[:, None], sharpness.range_m))
    starts = np.arange(0, len(sharpness.range_m), _STRIP_COLUMNS)
    scores = np.add.reduceat(np.einsum("irc,rc->ci", terms, slope), starts)
    strips = np.add.reduceat(np.einsum("irc,jrc->cij", terms * curve, terms), starts)
    whole, weights = strips.sum(axis=0), strips[:, 0, 0]
    # As many points as terms fit a wrong motion with no scatter, and each may lie in two strips.
    usable = np.sum(weights > _MIN_STRIP_WEIGHT * weights.max())
    if usable <= 2 * len(terms) or np.linalg.eigvalsh(whole)[0] <= 0:
        return None
    scatter = _SPECKLE_FACTOR * np.linalg.solve(whole - strips, scores[..., None])[..., 0]
    return scatter.T @ scatter


def _pixel_entropy(sharpness: PolarSharpness, motion: ChipMotion) -> FloatArray:
    pixels = power(sharpness.image(motion)).astype(float)
    return special.entr(pixels / (pixels.sum() or 1))
