"""Estimating what gaps, blanks and a clutter notch took from a target's echo."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .._constants import CLEAR_NATS, MARGIN, SEARCH_CELLS
from .._core import Dwell, Mask, Motion, PhaseHistory, correction, unmoved
from .._detection import bulk_doppler
from .._numerics import TINY, ComplexArray, power
from .._rotation import Rotation
from ._clutter import NOTCH_SKIRT_CELLS, notch_filter, notch_hz
from ._scatterers import ScattererGrid, check_fit
from ._sparse_fit import fitted_echoes


@dataclass(frozen=True, eq=False)
class Filled:
    """A history with estimates for what it had lost.

    Attributes:
        motion: With a pulse and a range for every slot of the dwell.
        notch_share: Of the modelled echo's energy, what the clutter notch had taken.
        blind_share: The most of the samples that one scatterer can have lost to it.
        predicted: The model's mean power in the lost samples over that in the measured ones.
    """

    motion: Motion
    notch_share: float
    blind_share: float
    predicted: float


def estimate_missing(history: PhaseHistory, motion: Motion | None = None) -> PhaseHistory:
    """Estimate the echo in gaps, blank samples and the clutter notch, from the rest of it.

    Scatterers on a turning rigid body are fitted to the measured samples. What they leave
    unexplained is kept, and raised by the share that was lost, so that the image has true
    amplitudes and its noise floor.

    Args:
        history: The echoes, with their mask.
        motion: What `compensate` found in them. None if the target does not travel.

    Returns:
        The history without that motion, with a pulse in every slot of the dwell. Its mask marks the
        samples that are estimates.

    Raises:
        ValueError: `motion` is of other pulses, there are under 16 pulses, the known angles span 90
            degrees or more, or gaps make the dwell too long for one image.
    """
    motion = motion or unmoved(history)
    check_fit(history, motion)
    return fill(history, motion).motion.history


def lost_samples(history: PhaseHistory) -> NDArray[np.bool_]:
    """The mask, and whatever is all zeros between pulses or frequencies that are not.

    Zeros at the ends are padding.
    """
    lost = history.missing
    if history.samples[:, 0].all() and history.samples[0].all():
        return lost
    for axis in (0, 1):
        live = np.asarray(history.samples.any(axis=1 - axis))
        inside = np.logical_or.accumulate(live) & np.logical_or.accumulate(live[::-1])[::-1]
        lost = lost | np.expand_dims(inside & ~live, 1 - axis)
    return lost


def lost_share(history: PhaseHistory) -> float:
    """Of the dwell's samples, those that are lost or lie in gaps. A scan has no gaps."""
    slots = Dwell.of(history).slots if history.angles_rad is None else history.pulses
    kept = np.count_nonzero(~lost_samples(history))
    return max(1 - kept / (slots * len(history.frequencies_hz)), 0)


def fill(history: PhaseHistory, motion: Motion, start: Rotation | None = None) -> Filled:
    """`estimate_missing`, with measures of how well it went. `start` is a guess of the rotation."""
    still, measured = motion.history, ~lost_samples(history)
    whole, rows = with_blank_pulses(still)
    kept = np.zeros(whole.samples.shape, bool)
    kept[rows] = measured
    if start:
        warped_s = np.interp(whole.times_s, history.times_s, start.warped_time_s)
        start = replace(start, warped_time_s=warped_s)
    grid, samples = ScattererGrid.of(whole, start=start), whole.samples
    notch_share = blind_share = 0.0
    factors = np.ones_like(samples)
    if slow_part := notch_filter(whole, kept):
        factors[rows] = correction(history, motion)
        blind_share = _blind_share(still, factors[rows])

    def notched(echo: ComplexArray) -> ComplexArray:
        assert slow_part
        return slow_part(echo * factors.conj()) * factors

    (echo,) = fitted_echoes([grid], samples, kept, notched if blind_share else None)
    # The ghosts of gaps can mislead the search for the rotation. They are weaker in a first fill.
    if 1 - kept.mean() > CLEAR_NATS and whole.angles_rad is None:
        grid = ScattererGrid.of(replace(whole, samples=np.where(kept, samples, echo)), start=start)
        (echo,) = fitted_echoes([grid], samples, kept, notched if blind_share else None)
    if blind_share:
        samples = samples + (lacking := notched(echo))
        notch_share = _energy(lacking) / _energy(echo[kept])

    residual, share = (samples - echo) * kept, np.float32(kept.mean())
    mask = Mask(~kept, whole.times_s, whole.frequencies_hz)
    filled = replace(whole, samples=echo + residual / share, mask=mask)
    range_m = np.interp(whole.times_s, history.times_s, motion.radial_range_m)
    predicted = _energy(echo[~kept]) / _energy(echo[kept]) * share / (1 - share) if share < 1 else 1
    whole_motion = replace(motion, history=filled, radial_range_m=range_m)
    return Filled(whole_motion, notch_share, blind_share, float(predicted))


def _blind_share(still: PhaseHistory, factors: ComplexArray) -> float:
    """The most of the samples that a scatterer at the target's Doppler can lose to the notch.

    Taking out the translation gave the clutter the Doppler of `factors`.
    """
    dwell, extent = Dwell.of(still), bulk_doppler(still)
    some = factors[:, :: max(factors.shape[1] // SEARCH_CELLS, 1)]
    turns = np.angle(some[1:] * some[:-1].conj())[dwell.consecutive].ravel() / (2 * np.pi)
    # The next scatterer could lie just beyond those that show.
    places_hz = extent.centre + (1 + MARGIN) * extent.width * np.linspace(-0.5, 0.5, SEARCH_CELLS)
    apart = (turns - places_hz[:, None] * dwell.interval_s + 0.5) % 1 - 0.5
    reach_hz = notch_hz(still) + NOTCH_SKIRT_CELLS / dwell.seconds
    return float(np.mean(np.abs(apart) < reach_hz * dwell.interval_s, axis=1).max())


def _energy(samples: ComplexArray) -> float:
    return float(power(samples.astype(complex)).sum()) + TINY**4


def with_blank_pulses(history: PhaseHistory) -> tuple[PhaseHistory, NDArray[np.intp]]:
    """The history with zeros in its gaps, and where its own pulses now lie."""
    if history.angles_rad is not None:
        return history, np.arange(history.pulses)
    steps = np.maximum(np.rint(np.diff(history.times_s) / history.pulse_interval_s), 1)
    rows = np.r_[0, np.cumsum(steps)].astype(np.intp)
    samples = np.zeros((rows[-1] + 1, len(history.frequencies_hz)), np.complex64)
    samples[rows] = history.samples
    times_s = np.interp(np.arange(len(samples)), rows, history.times_s)
    return replace(history, samples=samples, times_s=times_s), rows
