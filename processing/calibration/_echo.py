"""Detection of the reference target's echo, with checks that it is fit to calibrate on."""

import math
from dataclasses import dataclass

import numpy as np

from .._core import PhaseHistory, range_profiles
from .._numerics import ComplexArray, power, profile_noise_floor

MIN_SNR_DB = 33.0  # at this SNR, half of the pulses still give the gain to 0.3 dB
_DETECTION_SNR_DB = 14.0
_MIN_RISE_DB = 1.0
_EDGE_CELLS = 4


@dataclass(frozen=True)
class Echo:
    """The reference target's echo, as found in the range profile.

    Attributes:
        range_m: Its apparent range, which includes the system delay.
        spread_m: Half its extent in range, to 10 dB below its peak. Response errors widen it.
        room_m: The distance from `range_m` to the nearer end of the ranges searched.
        snr_db: The signal-to-noise ratio of its peak, after averaging the pulses.
    """

    range_m: float
    spread_m: float
    room_m: float
    snr_db: float


def find_echo(
    empty: PhaseHistory, loaded: PhaseHistory, near_m: float = -math.inf, far_m: float = math.inf
) -> Echo:
    """Find the strongest echo that the reference target adds to the empty scene.

    Args:
        empty: The echoes of the scene without the reference.
        loaded: The echoes with the reference in place, at the same frequencies.
        near_m: The least apparent range to search.
        far_m: The greatest apparent range to search.

    Returns:
        The echo's range, extent and signal-to-noise ratio.

    Raises:
        ValueError: The two scenes have different frequencies, no recorded range lies from `near_m`
            to `far_m`, or the reference is absent, hidden by clutter, too weak, or at an end of
            the ranges searched.
    """
    if not np.array_equal(empty.frequencies_hz, loaded.frequencies_hz):
        raise ValueError("the two scenes were not sampled at the same frequencies")
    (before, ranges_m), (after, _) = (range_profiles(h, window="hann") for h in (empty, loaded))
    searched = (ranges_m >= near_m) & (ranges_m <= far_m)
    if not searched.any():
        raise ValueError(
            f"there is no range to search from {near_m:.6g} to {far_m:.6g} m: the ranges recorded "
            f"run from {ranges_m[0]:.6g} to {ranges_m[-1]:.6g} m"
        )
    before, after, ranges_m = before[:, searched], after[:, searched], ranges_m[searched]
    added = power(after.mean(axis=0) - before.mean(axis=0))
    if min(empty.pulses, loaded.pulses) > 1:
        noise = noise_of_mean(before) + noise_of_mean(after)
    else:
        noise = profile_noise_floor(added, looks=1).item()
    peak = added.argmax()
    snr_db = ratio_db(added[peak], noise)
    if not snr_db >= _DETECTION_SNR_DB:
        raise ValueError(
            "the reference is absent: nothing steady was added to the empty scene. Check that it "
            "stands still in the beam, within the range window"
        )
    rise_db = ratio_db(*(abs(scene[:, peak].mean()) ** 2 for scene in (after, before)))
    if rise_db < _MIN_RISE_DB:
        raise ValueError(
            f"the reference is absent, or hidden by clutter: the scene changed most at "
            f"{ranges_m[peak]:.2f} m, and there by only {rise_db:+.1f} dB. Check that the empty "
            "scene was empty, or use a larger reference"
        )
    first_m, last_m = ranges_m[added > max(added[peak] / 10, 15 * noise)][[0, -1]]
    room_m = min(first_m - ranges_m[0], ranges_m[-1] - last_m)
    if room_m < _EDGE_CELLS * loaded.range_cell_m:
        raise ValueError(
            f"the reference's echo, at {ranges_m[peak]:.2f} m, runs off the end of the ranges "
            "recorded. Widen the range window, and allow for the cables' delay"
        )
    if snr_db < MIN_SNR_DB:
        raise ValueError(
            f"the reference is too weak: {snr_db:.0f} dB above the noise, where "
            f"{MIN_SNR_DB:.0f} dB is the least. Use a larger or nearer one, or more pulses"
        )
    spread_m = float(last_m - first_m) / 2
    return Echo(float(first_m) + spread_m, spread_m, float(room_m) + spread_m, snr_db)


def noise_of_mean(profiles: ComplexArray) -> float:
    """Noise power per cell of the mean of `profiles` [pulse, range], from the pulses' variance."""
    return float(np.median(profiles.var(axis=0, ddof=1, dtype=complex).real)) / len(profiles)


def ratio_db(signal: float, noise: float) -> float:
    """A power ratio in decibels, limited to ±300 dB. NaN if both powers are zero."""
    if not (floor := 1e-30 * max(float(signal), float(noise))):
        return math.nan
    return 10 * math.log10(max(float(signal), floor) / max(float(noise), floor))
