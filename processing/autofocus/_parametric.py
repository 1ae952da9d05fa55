"""The contrast and entropy techniques (Berizzi et al. 2004, section III)."""

import numpy as np
from numpy.polynomial import Legendre
from numpy.polynomial.legendre import poly2leg

from .._constants import FINE_NATS, SHORT_CPI_PULSES
from .._core import Motion, PhaseHistory, unmoved
from .._numerics import phasor, power
from .._translation import Aperture, Bounds, Measure, Sharpness, Track, centred_motion
from .._translation import envelope_spectra, envelopes, negentropy, rigid_modes, squared_power

_WINDOWS = 4  # by default a target is followed across so many range windows
_FIRST_TRIALS = 32  # accelerations of each sign; fewer would need a shorter, noisier sub-aperture


def contrast(
    history: PhaseHistory,
    *,
    max_speed_m_s: float | None = None,
    max_acceleration_m_s2: float | None = None,
) -> Motion:
    """Find the speed and the acceleration that give the image most contrast.

    Args:
        history: The echoes.
        max_speed_m_s: The bound of the search on the speed at mid-dwell; by default 340 m/s.
        max_acceleration_m_s2: The same on the acceleration; by default 50 m/s^2. Each default is
            lowered until its term moves the target across four range windows at most.

    Returns:
        The corrected history, at zero Doppler, and the range of each pulse in metres.

    Raises:
        ValueError: A bound is negative or too wide to search, or gaps make the dwell too long
            for one image.
    """
    return _focus(history, squared_power, Bounds(max_speed_m_s, max_acceleration_m_s2))


def entropy(
    history: PhaseHistory,
    *,
    max_speed_m_s: float | None = None,
    max_acceleration_m_s2: float | None = None,
) -> Motion:
    """Find the speed and the acceleration that give the image least entropy.

    Args:
        history: The echoes.
        max_speed_m_s: The bound of the search on the speed at mid-dwell; by default 340 m/s.
        max_acceleration_m_s2: The same on the acceleration; by default 50 m/s^2. Each default is
            lowered until its term moves the target across four range windows at most.

    Returns:
        The corrected history, at zero Doppler, and the range of each pulse in metres.

    Raises:
        ValueError: A bound is negative or too wide to search, or gaps make the dwell too long
            for one image.
    """
    return _focus(history, negentropy(), Bounds(max_speed_m_s, max_acceleration_m_s2))


def _focus(history: PhaseHistory, measure: Measure, bounds: Bounds) -> Motion:
    aperture = Aperture.of(history)
    if aperture.pulses < 2:
        return unmoved(history)
    max_beta, max_gamma = bounds.coefficients(aperture, _WINDOWS)[:2]
    slope_m_s = _radon_slope_m_s(aperture, max_beta)
    gamma = _line_search(aperture, measure, slope_m_s, max_gamma)
    # Curvature biases the Radon transform of the raw profiles, but not of straightened ones.
    slope_m_s = _radon_slope_m_s(aperture, max_beta, gamma)
    start = _parabola(aperture, slope_m_s, gamma)
    fit = Sharpness(aperture, measure).maximise(start, rigid_modes(aperture, 2), FINE_NATS)
    return centred_motion(aperture, fit.track)


def _parabola(aperture: Aperture, slope_m_s: float, gamma: float) -> Track:
    """Equation 10, for profiles that walk at `slope_m_s` at mid-dwell."""
    beta = slope_m_s - 2 * gamma * aperture.coupling_s
    return aperture.rigid(Legendre(poly2leg([0, beta, gamma])))


def _radon_slope_m_s(aperture: Aperture, max_m_s: float, gamma: float = 0.0) -> float:
    """The slope of the lines along which the profiles' magnitudes add up most unevenly."""
    some = aperture.select(slice(None, None, -(-aperture.pulses // (2 * SHORT_CPI_PULSES))))
    each = envelope_spectra(envelopes(some, 2))[:, : aperture.cells // 2 + 1]
    per_m = np.arange(each.shape[1]) / (aperture.cells * aperture.cell_m)
    each *= phasor(np.outer(gamma * some.times_s**2, per_m))
    step_m_s = aperture.cell_m / float(np.ptp(aperture.times_s))
    count = int(max_m_s / step_m_s)
    turn = phasor(np.outer(step_m_s * some.times_s, per_m))
    each *= phasor(np.outer(-count * step_m_s * some.times_s, per_m))
    energies = np.empty(2 * count + 1)
    for index in range(len(energies)):
        energies[index] = power(each.sum(axis=0)).sum()
        each *= turn
    return (int(energies.argmax()) - count) * step_m_s


def _line_search(aperture: Aperture, measure: Measure, slope_m_s: float, limit: float) -> float:
    """The best gamma: first on a short sub-aperture, which resolves few, then on its doublings."""
    gamma, trials = 0.0, _FIRST_TRIALS
    # From one trial to the next, the phase at the ends of the sub-aperture moves half a turn.
    half_s = (_FIRST_TRIALS * aperture.half_wavelength_m / 2 / limit) ** 0.5 if limit else np.inf
    distances_s = np.abs(aperture.times_s)
    half_s = min(half_s + distances_s.min(), distances_s.max())
    while True:
        inside = np.flatnonzero(distances_s <= half_s)
        part = aperture.select(slice(inside[0], inside[-1] + 1))
        step = aperture.half_wavelength_m / 2 / half_s**2
        gammas = np.unique(np.clip(gamma + step * np.arange(-trials, trials + 1), -limit, limit))
        sharpness = Sharpness(part, measure)
        scores = [sharpness.of(_parabola(part, slope_m_s, g)).sharpness for g in gammas]
        gamma = float(gammas[np.argmax(scores)])
        if half_s >= distances_s.max():
            return gamma
        longer_s = min(2 * half_s, distances_s.max())
        half_s, trials = longer_s, round((longer_s / half_s) ** 2) + 1  # to pass the last step
