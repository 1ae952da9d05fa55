"""Joint range alignment and phase adjustment by minimum entropy (Zhang et al. 2013)."""

from .._constants import MAX_ORDER, MIN_PULSES
from .._core import Motion, PhaseHistory, unmoved
from .._translation import Aperture, Bounds, PulseTrack, Sharpness
from .._translation import centred_motion, joint_search, nearest_polynomial, refine_polynomial


def joint_entropy(
    history: PhaseHistory,
    *,
    max_order: int = MAX_ORDER,
    max_speed_m_s: float | None = None,
    max_acceleration_m_s2: float | None = None,
    max_jerk_m_s3: float | None = None,
) -> Motion:
    """Find the polynomial motion that gives the image least entropy, however faint one pulse is.

    The order rises until two more coefficients bring nothing. A coherent search gives the start,
    unless the profiles are strong enough to show it and no bound is given.

    Args:
        history: The echoes.
        max_order: The highest order of the polynomial.
        max_speed_m_s: The bound of the search on the speed at mid-dwell; by default 340 m/s.
        max_acceleration_m_s2: The same on the acceleration; by default 50 m/s^2.
        max_jerk_m_s3: The same on the jerk; by default 150 m/s^3. Each default is lowered until
            its term moves the target across one range window at most.

    Returns:
        The corrected history, at zero Doppler, the range of each pulse in metres, and the
        estimate `polynomial_order`.

    Raises:
        ValueError: `max_order` is under 1, a bound is negative or too wide to search, or gaps
            make the dwell too long for one image.
    """
    if max_order < 1:
        raise ValueError(f"max_order must be at least 1, not {max_order}")
    bounds = Bounds(max_speed_m_s, max_acceleration_m_s2, max_jerk_m_s3)
    aperture = Aperture.of(history)
    if aperture.pulses < 2:
        return unmoved(history)
    measured = PulseTrack.of(aperture)
    search = aperture.pulses >= MIN_PULSES and not (measured.is_smooth and bounds == Bounds())
    start = joint_search(aperture, bounds) if search else measured.track
    sharpness = Sharpness.above_noise(aperture, start)
    fit = refine_polynomial(sharpness, nearest_polynomial(sharpness, start, max_order), max_order)
    return centred_motion(aperture, fit.track, {"polynomial_order": fit.parameters})
