"""Phase gradient autofocus (Berizzi et al. 2004, section II.2)."""

import numpy as np

from .._arrays import ComplexArray, phasor, power
from .._history import PhaseHistory
from .._quality import entropy
from .._results import Motion
from .._track import Aperture
from ._doppler import (
    doppler_bins,
    neighbour_phase,
    phase_motion,
    strongest,
    to_pulses,
    to_spectrum,
)

_NARROWEST_CELLS = 4


def pga(
    history: PhaseHistory, *, iterations: int = 20, tolerance_rad: float = 0.02, cells: int = 96
) -> Motion:
    """Estimate the phase gradient from the brightest scatterer of each range cell.

    The window starts at the whole Doppler span, so a phase that is random from pulse to pulse is
    recovered too, and then narrows to the main lobe. Where two scatterers share it, later
    rounds can drift away, so the sharpest round is kept.

    Args:
        tolerance_rad: Stop when a round at the narrowest window changes less than this, RMS.
        cells: How many of the strongest range cells to use.
    """
    if cells < 1:
        raise ValueError(f"cells must be at least 1, not {cells}")
    aperture = Aperture.of(history)
    lines = strongest(aperture.profiles(), cells)
    turns = neighbour_phase(lines)
    bins = doppler_bins(aperture)
    distance = np.minimum(np.arange(bins), bins - np.arange(bins))
    reach, settled, rounds = bins, aperture.pulses <= 2, []
    while True:
        image = _peaks_at_zero(to_spectrum(aperture, lines * phasor(turns)[:, None], bins))
        rounds.append((entropy(image), turns))
        if settled or len(rounds) > iterations:
            return phase_motion(aperture, min(rounds, key=lambda each: each[0])[1])
        blur = power(image).sum(axis=1)
        lobe = np.min(distance, where=blur < blur[0] / 10, initial=bins)
        previous, reach = reach, min(reach, max(reach // 2, 2 * lobe, 2 * _NARROWEST_CELLS))
        image[distance > reach] = 0
        change = neighbour_phase(to_pulses(aperture, image))
        change -= np.polyval(np.polyfit(aperture.slots, change, 1), aperture.slots)
        turns = turns + change
        settled = bool(reach == previous and 2 * np.pi * change.std() < tolerance_rad)


def _peaks_at_zero(image: ComplexArray) -> ComplexArray:
    rows = np.arange(len(image))[:, None] + power(image).argmax(axis=0) - len(image)
    return np.take_along_axis(image, rows, axis=0)
