"""The contrast and entropy techniques (Berizzi et al. 2004, section III)."""

import numpy as np
from numpy.polynomial import Legendre

from .._arrays import phasor, power
from .._history import PhaseHistory
from .._results import Motion
from .._track import Aperture, Track, unmoved
from ..align._envelopes import envelopes, spectra
from ._doppler import centred_motion
from ._polynomial import rigid_modes
from ._search import Bounds
from ._sharpness import Measure, Sharpness, negentropy, squared_power

# Strong echoes can be followed round the range window this often.
_WINDOWS = 4
_RADON_PULSES = 128
_FIRST_TRIALS = 32


def contrast(
    history: PhaseHistory,
    *,
    max_speed_m_s: float | None = None,
    max_acceleration_m_s2: float | None = None,
) -> Motion:
    """Find the speed and the acceleration that give the image most contrast.

    Args:
        max_speed_m_s: With the next, bounds of the first guess. By default neither carries the
            target further than four range windows in the dwell, nor exceeds 340 m/s or 50 m/s^2.
    """
    return _focus(history, squared_power, Bounds(max_speed_m_s, max_acceleration_m_s2))


def entropy(
    history: PhaseHistory,
    *,
    max_speed_m_s: float | None = None,
    max_acceleration_m_s2: float | None = None,
) -> Motion:
    """Find the speed and the acceleration that give the image least entropy, as `contrast` does."""
    return _focus(history, negentropy(), Bounds(max_speed_m_s, max_acceleration_m_s2))


def _focus(history: PhaseHistory, measure: Measure, bounds: Bounds) -> Motion:
    aperture = Aperture.of(history)
    if aperture.pulses < 2:
        return unmoved(history)
    most_beta, most_gamma = bounds.coefficients(aperture, _WINDOWS)[:2]
    slope_m_s = _radon_slope_m_s(aperture, most_beta)
    gamma = _line_search(aperture, measure, slope_m_s, most_gamma)
    # Curvature biases the Radon transform of the raw profiles, but not of straightened ones.
    slope_m_s = _radon_slope_m_s(aperture, most_beta, gamma)
    start = _parabola(aperture, slope_m_s, gamma)
    fit = Sharpness(aperture, measure).climb(start, rigid_modes(aperture, 2), tolerance=1e-4)
    return centred_motion(aperture, fit.track)


def _parabola(aperture: Aperture, slope_m_s: float, gamma: float) -> Track:
    """Equation 10, for profiles that lean by `slope_m_s` at mid-dwell."""
    beta = slope_m_s - 2 * gamma * aperture.lead_s
    return aperture.rigid(Legendre([0, beta, gamma * 2 / 3]))


def _radon_slope_m_s(aperture: Aperture, most_m_s: float, gamma: float = 0.0) -> float:
    """The lean of the lines along which the profiles' magnitudes add up most unevenly."""
    some = aperture.select(slice(None, None, -(-aperture.pulses // _RADON_PULSES)))
    each = spectra(envelopes(some, 2))[:, : aperture.cells // 2 + 1]
    per_m = np.arange(each.shape[1]) / (aperture.cells * aperture.cell_m)
    each *= phasor(np.outer(gamma * some.times_s**2, per_m))
    step_m_s = aperture.cell_m / float(np.ptp(aperture.times_s))
    count = int(most_m_s / step_m_s)
    turn = phasor(np.outer(step_m_s * some.times_s, per_m))
    each *= phasor(np.outer(-count * step_m_s * some.times_s, per_m))
    energies = np.empty(2 * count + 1)
    for index in range(len(energies)):
        energies[index] = power(each.sum(axis=0)).sum()
        each *= turn
    return (int(energies.argmax()) - count) * step_m_s


def _line_search(aperture: Aperture, measure: Measure, slope_m_s: float, most: float) -> float:
    """The best gamma: on a short stretch, where few differ, then finer on each doubling of it."""
    gamma = 0.0
    # Half a turn at the ends of the stretch from one trial to the next.
    reach_s = (_FIRST_TRIALS * aperture.turn_m / 2 / most) ** 0.5 if most else np.inf
    trials = _FIRST_TRIALS
    distances_s = np.abs(aperture.times_s)
    reach_s = min(reach_s + distances_s.min(), distances_s.max())
    while True:
        inside = np.flatnonzero(distances_s <= reach_s)
        stretch = aperture.select(slice(inside[0], inside[-1] + 1))
        step = aperture.turn_m / 2 / reach_s**2
        gammas = np.unique(np.clip(gamma + step * np.arange(-trials, trials + 1), -most, most))
        sharpness = Sharpness(stretch, measure)
        scores = [sharpness.of(_parabola(stretch, slope_m_s, g)).sharpness for g in gammas]
        gamma = float(gammas[np.argmax(scores)])
        if reach_s >= distances_s.max():
            return gamma
        reach_s, trials = min(2 * reach_s, distances_s.max()), 5
