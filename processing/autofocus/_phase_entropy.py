"""Minimum-entropy phase adjustment (Zhang et al. 2013, section 2.2.2)."""

from .._constants import FINE_NATS
from .._core import Motion, PhaseHistory
from .._translation import Aperture, min_entropy_phase, phase_motion


def phase_entropy(history: PhaseHistory, *, iterations: int = 60) -> Motion:
    """Find the phase of each pulse that gives the image least entropy.

    Args:
        history: Echoes whose range profiles are aligned.
        iterations: The most steps that the optimiser takes.

    Returns:
        The corrected history, at zero Doppler.

    Raises:
        ValueError: Gaps make the dwell too long for one image.
    """
    aperture = Aperture.of(history)
    turns = min_entropy_phase(aperture, aperture.profiles(), FINE_NATS, iterations)
    return phase_motion(aperture, turns)
