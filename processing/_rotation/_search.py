"""The search for the rotation that gives the sharpest image."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Polynomial, legendre
from scipy import interpolate

from .._arrays import SPEED_OF_LIGHT_M_S, FloatArray
from .._extent import Box, locate
from .._history import PhaseHistory
from .._spectra import Dwell
from ._descent import descend, widening
from ._model import Rotation, look
from ._patch import Patch
from ._sharpness import Guess, Measure, Sharpness, contrast_and_slope, entropy_and_slope
from ._uncertainty import defocus_covariance

FEWEST_PULSES = 16
_SHORTEST_PART = 24
# The degree of the clock that a target so many Doppler cells wide can determine.
_CLOCK_DEGREES = {0: 1, 7: 2, 24: 3, 300: 5}
_MOST_SAMPLES = 2**16
_WIDEST_TURN_RAD = 1.0
# Below this ratio of target energy to noise, a phase for every time would follow the noise.
_FREE_PHASE_SNR = 100
# A start needs no short apertures if so many radians rms of defocus cost it so many nats.
_PROBE_RAD, _CLEAR_DIP = 2.0, 0.15


@dataclass(frozen=True)
class _Freedom:
    """The degrees of the polynomials that may move, and whether each time's phase may."""

    clock: int
    envelope: int
    phase: int
    each_phase: bool = False


def search_rotation(
    history: PhaseHistory,
    *,
    refocus: bool = False,
    start: Rotation | None = None,
    by_contrast: bool = False,
) -> Rotation:
    """Find the rate of turn, its change and its centre, by the sharpness of the polar image.

    The search starts on the middle of the dwell, where a poor guess still focuses, and doubles
    the aperture until it has it all. With `refocus` it also removes whatever translation an
    autofocus left, having had only a blurred image to go by. Sharpness is low entropy;
    `by_contrast` first maximises the contrast of the whole aperture.
    """
    times_s = Dwell.of(history).times_s
    box = locate(history)
    if history.pulses < FEWEST_PULSES or not box.found:
        return Rotation.unknown(history)
    patch = Patch.of(history, box)
    still = Guess.still(patch)
    if start:
        clock_s = interpolate.CubicSpline(times_s, start.clock_s)(patch.times_s)
        still = replace(still, clock_s=clock_s, rate_squared=start.rate_rad_s**2)
    # Unless an autofocus has moved it, the middle of the target walks as its Doppler says.
    walking = replace(still, drift_m=-patch.doppler_hz * history.wavelength_m / 2 * patch.times_s)
    cells = box.doppler_hz.width * np.ptp(times_s)
    degree = max(degree for least, degree in _CLOCK_DEGREES.items() if cells >= least)
    guesses = [walking, still]
    most_halvings = 4 if start is None else 0 if _is_near_focus(patch, still) else 3
    for halvings, part in widening(len(patch.times_s), _SHORTEST_PART, most_halvings):
        sharpness = Sharpness(patch.narrowed(_MOST_SAMPLES << halvings), part, guesses[-1])
        guess = min(guesses, key=sharpness.cost)
        if halvings:
            freedom = _Freedom(min(degree, 2), 2, 3 if refocus and halvings == 1 else 2)
            guesses = [walking, still, _descend(sharpness, guess, freedom, 3e-3)]

    freedom = _Freedom(degree, 6, 8) if refocus else _Freedom(degree, 2, max(degree, 2))
    if by_contrast:
        guess = _descend(sharpness, guess, freedom, 3e-3, contrast_and_slope)
    # Always by entropy: given a phase for every time, contrast piles the target onto one point.
    each_phase = refocus and patch.snr_per_time() > _FREE_PHASE_SNR
    guess = _descend(sharpness, guess, replace(freedom, each_phase=each_phase), 3e-4)
    return _rotation(history, patch, box, guess, defocus_covariance(sharpness, guess))


def _is_near_focus(patch: Patch, guess: Guess) -> bool:
    """Whether the whole aperture clearly blurs to either side of the guess, in rate and phase."""
    sharpness = Sharpness(patch.narrowed(_MOST_SAMPLES), slice(None), guess)
    _, _, phase, rate = _directions(sharpness, _Freedom(2, 2, 2))
    blurred = sharpness.cost(guess) + _CLEAR_DIP
    return guess.rate_squared > _PROBE_RAD * rate and all(
        sharpness.cost(aside) > blurred
        for step in (-_PROBE_RAD, _PROBE_RAD)
        for aside in (
            replace(guess, rate_squared=guess.rate_squared + step * rate),
            replace(guess, drift_rad=guess.drift_rad + step * phase[:, 0]),
        )
    )


def _descend(
    sharpness: Sharpness,
    start: Guess,
    freedom: _Freedom,
    tolerance: float,
    measure: Measure = entropy_and_slope,
) -> Guess:
    clock, envelope, phase, rate = _directions(sharpness, freedom)
    cuts = np.cumsum([1, clock.shape[1], envelope.shape[1], phase.shape[1]])
    part, each = sharpness.part, 1 / np.sqrt(sharpness.weights)

    def moved(steps: FloatArray) -> Guess:
        by_rate, by_clock, by_envelope, by_phase, by_each = np.split(steps, cuts)
        return Guess(
            start.clock_s + clock @ by_clock,
            start.drift_m + envelope @ by_envelope,
            start.drift_rad + phase @ by_phase + (np.unwrap(each * by_each) if len(by_each) else 0),
            max(0.0, start.rate_squared + rate * float(by_rate[0])),
        )

    def cost(steps: FloatArray) -> tuple[float, FloatArray]:
        value, slope = sharpness.cost_and_gradient(moved(steps), measure)
        return value, np.r_[
            slope.rate_squared * rate,
            slope.clock_s @ clock[part],
            slope.drift_m @ envelope[part],
            slope.drift_rad @ phase[part],
            slope.drift_rad * each if freedom.each_phase else [],
        ]

    fastest = _WIDEST_TURN_RAD / np.ptp(sharpness.patch.times_s)
    limits = (np.array([0, fastest**2]) - start.rate_squared) / rate
    return moved(descend(cost, cuts[-1] + freedom.each_phase * len(each), limits, tolerance))


def _directions(
    sharpness: Sharpness, freedom: _Freedom
) -> tuple[FloatArray, FloatArray, FloatArray, float]:
    """Changes of clock, envelope, phase and squared rate, each worth about a radian rms."""
    patch, part = sharpness.patch, sharpness.part
    half_s = np.ptp(patch.times_s[part]) / 2
    degree = max(freedom.clock, freedom.envelope, freedom.phase)
    shapes = legendre.legvander(patch.times_s / half_s, degree)
    triangle = np.linalg.qr(shapes[part] * np.sqrt(sharpness.weights)[:, None], mode="r")
    shapes = shapes @ np.linalg.inv(triangle)

    # A target that fills a patch lies about a fifth of its width from the middle.
    step_hz = np.diff(patch.frequencies_hz).mean()
    doppler_hz, range_m = 0.2 / patch.interval_s, 0.2 * SPEED_OF_LIGHT_M_S / (2 * step_hz)
    rad_per_m_hz = 4 * np.pi / SPEED_OF_LIGHT_M_S
    return (
        shapes[:, 2 : freedom.clock + 1] / (2 * np.pi * doppler_hz),
        shapes[:, 1 : freedom.envelope + 1] / (rad_per_m_hz * np.ptp(patch.frequencies_hz) / 4),
        shapes[:, 2 : freedom.phase + 1],
        float(8 / (rad_per_m_hz * patch.carrier_hz * range_m * half_s**2)),
    )


def _rotation(
    history: PhaseHistory, patch: Patch, box: Box, guess: Guess, covariance: FloatArray | None
) -> Rotation:
    """Carry a patch's motion over to the history, as a turn about its range and zero Doppler."""
    times_s = Dwell.of(history).times_s
    clock = Polynomial.fit(patch.times_s, guess.clock_s, 5).convert()
    zero_s, pace, bend = (float(clock.deriv(order)(0)) for order in range(3))
    clock_s = (interpolate.CubicSpline(patch.times_s, guess.clock_s)(times_s) - zero_s) / pace
    rate = float(np.sqrt(guess.rate_squared) * abs(pace))
    envelope = interpolate.CubicSpline(patch.times_s, guess.drift_m)
    phase = interpolate.CubicSpline(patch.times_s, guess.drift_rad)

    rad_per_m = 4 * np.pi / history.wavelength_m
    trend = Polynomial.fit(patch.times_s, guess.drift_rad, 4)
    doppler_hz = patch.doppler_hz + float(trend.deriv()(0)) / (2 * np.pi)
    sine_s, cosine = look(clock_s, rate)
    walk_m = -doppler_hz * history.wavelength_m / 2 * sine_s
    drift_m = envelope(times_s) - envelope(0) - walk_m
    drift_rad = phase(times_s) - phase(0) + 2 * np.pi * patch.doppler_hz * times_s
    drift_rad += rad_per_m * walk_m
    pivot_m = history.reference_range_m + patch.range_m
    box = replace(box, doppler_hz=replace(box.doppler_hz, centre=doppler_hz))
    details = {"relative_chirp_rate_per_s": bend / pace}
    rotation = Rotation(clock_s, rate, np.inf, pivot_m, drift_m, drift_rad, box, details)
    if covariance is None:
        return rotation

    # The phase's curvature is 2 pi Doppler chirp + rad_per_m rate**2 (range - centre).
    errors = np.sqrt(np.diag(covariance))
    details["relative_chirp_rate_error_per_s"] = float(errors[1] / (2 * np.pi))
    if rate:
        rotation = replace(rotation, rate_error_rad_s=float(errors[2] / (2 * rad_per_m * rate)))
    if rotation.has_scale:
        terms = np.column_stack([np.ones_like(sine_s), sine_s, rad_per_m * (cosine - 1)])
        offset_m = float(np.linalg.lstsq(terms, drift_rad)[0][2])
        at = np.array([1, -doppler_hz, offset_m]) / (rad_per_m * rate**2)
        details["rotation_centre_m"] = pivot_m + offset_m
        details["rotation_centre_error_m"] = float(np.sqrt(at @ covariance @ at))
    return rotation
