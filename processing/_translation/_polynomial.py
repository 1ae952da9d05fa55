"""Tracks that are polynomials in time: fitting one to a measured track, and refining it."""

from dataclasses import replace

import numpy as np
from numpy.polynomial import Legendre, legendre
from scipy import linalg

from .._constants import COARSE_NATS, DECISIVE_NATS, MAX_ORDER, NEGLIGIBLE_PHASE_RAD
from .._constants import OUTLIER_SIGMAS, POINTS_PER_COEFFICIENT
from .._core import Dwell, Motion, PhaseHistory
from .._numerics import TINY, FloatArray, robust_polynomial, unwrap_turns
from ._aperture import PHASE, RANGE, SPEED, Aperture, Track
from ._sharpness import Fit, Sharpness

LARGE_SAMPLES = 2**18  # beyond this, a trial image is too slow to form in full at each iteration
# One more coefficient must gain so many times the noise gain g. In deep noise it also opens new
# local maxima, so the second factor is on g**2.
_ORDER_PENALTY = 12, 8000
_MIN_COHERENCE = np.exp(-DECISIVE_NATS / 2)  # of phase steps one radian RMS off their trend
_GROWING_SHARES = (
    0.25,
    0.45,
    0.7,
    1.0,
)  # of the dwell; a cubic error grows at most sixfold in a step


def rigid_modes(aperture: Aperture, order: int) -> FloatArray:
    """Orthogonal changes to a rigid body's path, up to `order`, each of one radian RMS.

    The speed moves the envelope alone: its carrier phase would only shift the image in Doppler.
    """
    order = min(order, aperture.pulses - 1)
    half_s = float(np.ptp(aperture.times_s)) / 2
    along = (aperture.times_s - aperture.times_s[0]) / half_s - 1
    ranges_m = legendre.legvander(along, order)[:, 1:]
    slopes = legendre.legder(np.eye(order + 1)[:, 1:]) / half_s
    speeds_m_s = legendre.legvander(along, order - 1) @ slopes
    modes = np.stack([ranges_m / aperture.half_wavelength_m, ranges_m, speeds_m_s], axis=1)
    modes[:, PHASE, 0] = 0
    # A speed within the pulses would shift the image in range, so that shift is taken back.
    modes[:, RANGE] -= aperture.coupling_s * speeds_m_s.mean(axis=0)

    varying = modes - modes.mean(axis=0)
    weights = (2 * np.pi) ** 2 * aperture.basis @ aperture.basis.T / aperture.samples.size
    products = varying.reshape(-1, order).T @ (weights @ varying).reshape(-1, order)
    ridge = np.finfo(np.float32).eps ** 2 * products.diagonal() + TINY
    return modes.reshape(-1, order) @ np.linalg.inv(linalg.cholesky(products + np.diag(ridge)))


def refine_polynomial(sharpness: Sharpness, start: Fit, max_order: int = MAX_ORDER) -> Fit:
    """Maximise at the order of `start`, then raise the order by two for as long as that pays."""
    aperture = sharpness.aperture
    if large := aperture.samples.size > LARGE_SAMPLES:
        whole, sharpness = sharpness, sharpness.of_strongest_cells(start.track)
    gain = sharpness.noise_gain
    penalty = max(_ORDER_PENALTY[0] * gain + _ORDER_PENALTY[1] * gain**2, COARSE_NATS / 2)
    max_order = max(1, min(max_order, aperture.pulses // POINTS_PER_COEFFICIENT))

    def refined(fit: Fit, order: int) -> Fit:
        modes = rigid_modes(aperture, min(order, max_order))
        return sharpness.maximise(fit.track, modes, COARSE_NATS / 2)

    fit = refined(start, max(start.parameters, 2))
    while fit.parameters < max_order:
        higher = refined(fit, fit.parameters + 2)
        if higher.sharpness - fit.sharpness < penalty * (higher.parameters - fit.parameters):
            break
        fit = higher
    return replace(whole.of(fit.track), parameters=fit.parameters) if large else fit


def regrown_polynomial(sharpness: Sharpness, track: Track) -> Fit:
    """A cubic path near `track`, focused on ever more of the dwell from its middle on.

    A short stretch has one maximum, and as it grows that becomes the strongest target's.
    """
    aperture, order = sharpness.aperture, 3
    path = Legendre.fit(aperture.times_s, track[:, RANGE], order)
    for share in _GROWING_SHARES:
        skip = int(aperture.pulses * (1 - share) / 2)
        short = aperture.select(slice(skip, aperture.pulses - skip))
        modes = rigid_modes(short, order - (share == _GROWING_SHARES[0]))
        fit = replace(sharpness, aperture=short).maximise(short.rigid(path), modes)
        path = Legendre.fit(short.times_s, fit.track[:, RANGE], order)
    return replace(fit, parameters=order)


def nearest_polynomial(sharpness: Sharpness, track: Track, max_order: int = MAX_ORDER) -> Fit:
    """The rigid body's path that is nearest to a measured track.

    The envelope gives the speed, and the far finer carrier phase gives the higher orders.
    """
    aperture, times_s = sharpness.aperture, sharpness.aperture.times_s
    half_wavelength_m, coupling_s = aperture.half_wavelength_m, aperture.coupling_s
    apparent_m = track[:, RANGE] + coupling_s * track[:, SPEED]
    apparent = robust_polynomial(times_s, apparent_m, max_order=max_order)
    path = apparent - coupling_s * apparent.deriv()
    if (consecutive := np.diff(aperture.slots) == 1).sum() >= POINTS_PER_COEFFICIENT:
        steps = np.diff(track[:, PHASE] - path(times_s) / half_wavelength_m)[consecutive]
        middles_s = (times_s[1:] + times_s[:-1])[consecutive] / 2
        rest_m_s = unwrap_turns(steps) * half_wavelength_m / aperture.interval_s
        speeds_m_s = path.deriv()(middles_s) + rest_m_s
        speed = robust_polynomial(middles_s, speeds_m_s, max_order=max(1, max_order - 1))
        path = speed.integ().trim(half_wavelength_m * NEGLIGIBLE_PHASE_RAD / (2 * np.pi))
        walk_m = apparent(times_s) - path(times_s) - coupling_s * path.deriv()(times_s)
        path += np.polyfit(times_s, walk_m, 1)[0] * Legendre.identity(path.domain)
    return replace(sharpness.of(aperture.rigid(path)), parameters=max(1, path.degree()))


def radial_rates(history: PhaseHistory, motion: Motion, *, phased: bool) -> dict[str, float]:
    """The speed and acceleration at mid-dwell of the motion that was taken out of `history`.

    They come from the envelopes. If the motion is `phased` too, and its phase is smooth, that
    refines them.
    """
    dwell, half_wavelength_m = Dwell.of(history), history.wavelength_m / 2
    # Where a part of the target is outside the range window, the alignment jumps to another part.
    # A fit of high order would follow that, so a cubic first picks the pulses that lie on the path.
    cubic = robust_polynomial(dwell.times_s, motion.radial_range_m, max_order=3)
    off_m = np.abs(motion.radial_range_m - cubic(dwell.times_s))
    held = off_m <= max(2 * OUTLIER_SIGMAS * np.median(off_m), history.wavelength_m)
    path = robust_polynomial(dwell.times_s[held], motion.radial_range_m[held])
    rates = np.array([path.deriv()(0.0), path.deriv(2)(0.0)])

    middle = len(history.frequencies_hz) // 2
    removed = motion.history.samples[:, middle] * history.samples[:, middle].conj().astype(complex)
    path_steps = np.diff(path(dwell.times_s)) / half_wavelength_m
    steps = np.diff(np.angle(removed)) / (2 * np.pi) - path_steps
    usable = (removed[1:] * removed[:-1] != 0) & dwell.consecutive & held[1:] & held[:-1]
    if phased and usable.sum() >= POINTS_PER_COEFFICIENT:
        middles_s = (dwell.times_s[1:] + dwell.times_s[:-1])[usable] / 2
        # The path only unwraps the phase. It is added back so that its errors cancel.
        steps = unwrap_turns(steps[usable]) + path_steps[usable]
        trend = robust_polynomial(middles_s, steps)
        if np.cos(2 * np.pi * (steps - trend(middles_s))).mean() > _MIN_COHERENCE:
            ambiguity_m_s = half_wavelength_m / dwell.interval_s
            turns = trend(0.0) - np.rint(trend(0.0) - rates[0] / ambiguity_m_s)
            rates = ambiguity_m_s * np.array([turns, trend.deriv()(0.0)])
    return {"radial_speed_m_s": float(rates[0]), "radial_acceleration_m_s2": float(rates[1])}
