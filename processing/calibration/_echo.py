"""Finding the reference's echo, or saying why there is none to calibrate on."""

import math
from dataclasses import dataclass

import numpy as np

from .._arrays import ComplexArray, power
from .._history import PhaseHistory
from .._profiles import range_profiles

LEAST_SNR_DB = 33.0  # half the pulses then still give the gain to 0.3 dB
_PRESENT_SNR_DB = 14.0
_LEAST_RISE_DB = 1.0
_EDGE_CELLS = 4


@dataclass(frozen=True)
class Echo:
    """Where the reference seems to be.

    Attributes:
        spread_m: How far the radar's flaws smear it to either side.
        room_m: How far it is from the nearer end of the ranges searched.
    """

    range_m: float
    spread_m: float
    room_m: float
    snr_db: float


def find_echo(
    empty: PhaseHistory,
    loaded: PhaseHistory,
    near_m: float = -math.inf,
    far_m: float = math.inf,
) -> Echo:
    """The strongest thing that the reference adds to the empty scene, between two ranges.

    Raises ValueError where it is absent, too weak, or at the end of those ranges.
    """
    if not np.array_equal(empty.frequencies_hz, loaded.frequencies_hz):
        raise ValueError("the two scenes were not sampled at the same frequencies")
    (before, ranges_m), (after, _) = (range_profiles(h, window="hann") for h in (empty, loaded))
    searched = (ranges_m >= near_m) & (ranges_m <= far_m)
    before, after, ranges_m = before[:, searched], after[:, searched], ranges_m[searched]
    added = power(after.mean(axis=0) - before.mean(axis=0))
    if min(empty.pulses, loaded.pulses) > 1:
        noise = noise_of_mean(before) + noise_of_mean(after)
    else:
        noise = float(np.quantile(added, 0.25)) / math.log(4 / 3)
    peak = added.argmax()
    snr_db = ratio_db(added[peak], noise)
    if not snr_db >= _PRESENT_SNR_DB:
        raise ValueError(
            "the reference is absent: nothing steady was added to the empty scene. Check that it "
            "stands still in the beam, within the range window"
        )
    rise_db = ratio_db(*(abs(scene[:, peak].mean()) ** 2 for scene in (after, before)))
    if rise_db < _LEAST_RISE_DB:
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
    if snr_db < LEAST_SNR_DB:
        raise ValueError(
            f"the reference is too weak: {snr_db:.0f} dB above the noise, where "
            f"{LEAST_SNR_DB:.0f} dB is the least. Use a larger or nearer one, or more pulses"
        )
    spread_m = float(last_m - first_m) / 2
    return Echo(float(first_m) + spread_m, spread_m, float(room_m) + spread_m, snr_db)


def noise_of_mean(profiles: ComplexArray) -> float:
    """The noise power in a cell of the mean of [pulse, range], from how the pulses differ."""
    return float(np.median(profiles.var(axis=0, ddof=1, dtype=complex).real)) / len(profiles)


def ratio_db(signal: float, noise: float) -> float:
    """Held within the 300 dB that arithmetic can tell; NaN for nothing over nothing."""
    if not (least := 1e-30 * max(float(signal), float(noise))):
        return math.nan
    return 10 * math.log10(max(float(signal), least) / max(float(noise), least))
