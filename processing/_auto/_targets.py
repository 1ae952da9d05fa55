"""Stage 2: whether there is a target, and where, as measured by `processing._detection`."""

import numpy as np
from scipy import ndimage

from .._constants import GUARD_CELLS, MIN_PULSES, SHORT_CPI_PULSES
from .._core import Motion, PhaseHistory, Target
from .._detection import NOISE_EVIDENCE_NATS, RangeTrack, evidence_nats, strongest_track
from .._detection import Extent, coarse_image, detections
from .._numerics import TINY, detection_threshold, noise_floor, profile_noise_floor

PHASE_FIT_NATS = 2.0  # the most evidence that fitting a phase to one pulse makes of noise
# Along a line through noise the strength is 0.4 at most, give or take 0.13: this is 6 sigma above.
_MIN_TRACK_NATS = 1.2
_VISIBLE_LEVEL = 0.01  # of the peak's power: above the taper's sidelobes
_TAIL_SHARE = 0.02  # of the energy, left out of the extent whose middle is the range


def find_mover(history: PhaseHistory) -> RangeTrack | None:
    """The track of a target that walks in range, in a history without its static clutter."""
    if history.pulses < MIN_PULSES:
        return None
    track = strongest_track(history)
    # What is left of clutter stays within its own main lobe.
    walks = abs(track.last_m - track.first_m) >= GUARD_CELLS / 2 * history.range_cell_m
    return track if walks and track.strength_nats >= _MIN_TRACK_NATS else None


def holds_target(history: PhaseHistory, fitted_nats: float = 0.0) -> bool:
    """Whether the image holds more than noise, even noise to which a motion has been fitted.

    `fitted_nats` is the evidence, for each pulse, that the fit could make of noise. A short CPI is
    tried first, since it is quick and needs no focus.
    """
    first = max(0, (history.pulses - SHORT_CPI_PULSES) // 2)
    parts = history.select(slice(first, first + SHORT_CPI_PULSES)), history
    return any(evidence_nats(p) > NOISE_EVIDENCE_NATS + fitted_nats * p.pulses for p in parts)


def count_scatterers(history: PhaseHistory) -> int:
    """The separate peaks within 20 dB of the strongest."""
    echo = detections(history)
    peaks = echo == ndimage.maximum_filter(echo, GUARD_CELLS // 2 + 1, mode="wrap")
    return int(np.count_nonzero(peaks & (echo > _VISIBLE_LEVEL * echo.max())))


def describe(motion: Motion) -> Target:
    """Where the one target in `motion.history` is, how fast it goes, and how strong it is."""
    history, pixels, estimates = motion.history, coarse_image(motion.history), motion.estimates
    # Under the taper, every other Doppler cell is an independent look.
    noise = profile_noise_floor(pixels.mean(axis=0), max(len(pixels) // 2, 1)).item()
    noise, window_m = min(noise, noise_floor(pixels)), history.range_window_m
    energy = np.sum(pixels, axis=0, where=pixels > noise * detection_threshold(pixels.size))
    bulk = Extent.of(energy, window_m, circular=history.range_wraps, stray_share=_TAIL_SHARE)
    share = max(1 - noise / (pixels.mean() or noise), energy.sum() / (pixels.sum() or 1))
    total = np.linalg.norm(history.samples.astype(complex)) ** 2
    mean_power = share * total / max(np.count_nonzero(history.samples), 1)
    range_m, speed_m_s = history.reference_range_m + bulk.centre, estimates.get("radial_speed_m_s")
    if speed_m_s is None and (speed_m_s := estimates.get("track_speed_m_s")):  # not in focus
        range_m = estimates["track_start_m"] + speed_m_s * float(np.ptp(history.times_s)) / 2
    return Target(float(range_m), speed_m_s or 0.0, float(10 * np.log10(mean_power + TINY**4)))
