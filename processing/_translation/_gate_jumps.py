"""The track of a target behind a range gate that jumps: a polynomial, steps, and free phases."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre, legendre
from numpy.typing import NDArray
from scipy import fft

from .._constants import MIN_PULSES, OUTLIER_SIGMAS
from .._constants import PROFILE_OVERSAMPLE
from .._numerics import ComplexArray, FloatArray, noise_floor, parabolic_peak, phasor, power
from ._aperture import PHASE, RANGE, Aperture, Track
from ._doppler import doppler_bins, to_pulses, to_spectrum
from ._envelopes import follow_reference
from ._following import Viterbi, follow, log_likelihood, power_spectra
from ._per_pulse import phase_adjusted

# Of the power. With less noise, the misfit of a real echo would pass for evidence of jumps.
_MIN_NOISE = 0.25
_MIN_JUMP_CELLS = 0.4  # a smaller step is corrected too, but may be a swerve, and is not counted
_JUMP_SIGMAS = 2 * OUTLIER_SIGMAS  # of the pulses' scatter: vibration makes steps up to this
_MAX_STEP_SHARE = 0.5  # of the pulses: with more steps, most runs are too short to show the path
_ORDER = 6  # of the envelope's path; steps take up what that leaves
_MAX_ROUNDS = 5  # of matching the pulses to their image; two or three usually settle it
_SETTLED_CELLS = 0.05  # RMS change of range in a round, which is worth under 0.01 nats


@dataclass(frozen=True, eq=False)
class GateJumps:
    """A track with steps in range.

    Attributes:
        scatter_nats: The defocus that the jitter of the ranges between the jumps amounts to.
        pulses: Those at whose start the gate jumped, and `jumps_m` how far the echo moved.
        rates: The target's own speed and acceleration at mid-dwell, without the jumps.
    """

    track: Track
    scatter_nats: float
    pulses: NDArray[np.intp]
    jumps_m: FloatArray
    rates: dict[str, float]

    @classmethod
    def of(cls, aperture: Aperture, walk_m: FloatArray) -> GateJumps | None:
        """Follow the echo along its smooth walk, then match each pulse to the image of the others.

        None where the range changes at so many pulses that it is vibration, or noise.
        """
        noise = max(noise_floor(power(aperture.profiles())), _MIN_NOISE)
        # The prior: a jump in so many pulses, to any cell.
        jump_nats = float(np.log(MIN_PULSES * aperture.cells))
        sample_m, window_m = aperture.cell_m / PROFILE_OVERSAMPLE, aperture.cells * aperture.cell_m
        rows = aperture.corrected(aperture.envelope(walk_m)) * noise**-0.5
        followed, turns = follow(rows, aperture.slots, jump_nats)
        steps_m = followed * sample_m
        steps_m = steps_m + _drift_m(aperture, _track(aperture, walk_m, steps_m))

        for _ in range(_MAX_ROUNDS):
            rows = aperture.corrected(_phased(aperture, walk_m, steps_m, turns)) * noise**-0.5
            mean, variance = _echo_of_others(aperture, rows)
            nats = log_likelihood(rows, power_spectra(rows), mean, variance)
            starts, shifts = _best_shifts(nats, steps_m / sample_m, jump_nats)
            if starts.mean() > _MAX_STEP_SHARE:
                return None
            before_m, apparent_m = walk_m + steps_m, walk_m + shifts * sample_m
            path, steps_m = _path_and_steps(aperture.times_s, apparent_m, starts, _ORDER)
            walk_m = path(aperture.times_s)
            profiles = aperture.profiles(_track(aperture, walk_m, steps_m))
            turns = np.angle(np.vecdot(mean / variance, profiles)) / (-2 * np.pi)
            moved_m = _wrapped(walk_m + steps_m - before_m, window_m)
            if moved_m.std() < _SETTLED_CELLS * aperture.cell_m:
                break
        track = _phased(aperture, walk_m, steps_m, turns)
        track[:, RANGE] += _into_window_m(aperture, mean, track[:, RANGE], starts)

        jumps_m = _wrapped(np.diff(steps_m, prepend=steps_m[0]), window_m)
        # The median change between two pulses is about the standard deviation of one.
        scatter_m = float(np.median(np.abs(np.diff(apparent_m - walk_m))))
        least_m = max(_MIN_JUMP_CELLS * aperture.cell_m, _JUMP_SIGMAS * scatter_m)
        pulses = np.flatnonzero(np.abs(jumps_m) > least_m)
        rates = _rates(aperture, apparent_m, starts)
        scatter_nats = float(2 * np.pi * scatter_m * aperture.basis[RANGE].std()) ** 2
        return cls(track, scatter_nats, pulses, jumps_m[pulses], rates)


def _rates(
    aperture: Aperture, apparent_m: FloatArray, starts: NDArray[np.bool_]
) -> dict[str, float]:
    """From a cubic, since the walk within short runs leaves higher orders to the noise."""
    path = _path_and_steps(aperture.times_s, apparent_m, starts, 3)[0]
    path -= aperture.coupling_s * path.deriv()
    return {
        "radial_speed_m_s": float(path.deriv()(0.0)),
        "radial_acceleration_m_s2": float(path.deriv(2)(0.0)),
    }


def _track(aperture: Aperture, walk_m: FloatArray, steps_m: FloatArray) -> Track:
    """The steps are the gate's, so they add nothing to the speed within a pulse."""
    track = aperture.envelope(walk_m)
    track[:, RANGE] += steps_m
    return track


def _phased(
    aperture: Aperture, walk_m: FloatArray, steps_m: FloatArray, turns: FloatArray
) -> Track:
    """The track with the phases of least entropy near `turns`."""
    track = _track(aperture, walk_m, steps_m)
    track[:, PHASE] = turns
    return phase_adjusted(aperture, track)


def _wrapped(values: FloatArray, period: float) -> FloatArray:
    return values - period * np.rint(values / period)


def _into_window_m(
    aperture: Aperture, aligned: ComplexArray, range_m: FloatArray, starts: NDArray[np.bool_]
) -> FloatArray:
    """The whole windows to add to each run's range, for its echo to have come from within one.

    A cropped aperture cannot tell these apart, but its source can.
    """
    window_m, runs = aperture.cells * aperture.cell_m, np.cumsum(starts) - 1
    centroid = power(aligned).sum(axis=0) @ phasor(np.arange(aperture.cells) / aperture.cells)
    windows = np.bincount(runs, range_m) / np.bincount(runs) / window_m
    return -window_m * np.rint(windows + np.angle(centroid) / (2 * np.pi))[runs]


def _drift_m(aperture: Aperture, track: Track) -> FloatArray:
    """What aligns the mean envelopes of short groups. Following alone lets errors add up."""
    groups = np.unique(aperture.slots // MIN_PULSES, return_index=True, return_counts=True)
    levels = power(fft.ifft(aperture.corrected(track), PROFILE_OVERSAMPLE * aperture.cells))
    magnitudes = np.sqrt(np.add.reduceat(levels, groups[1]))
    return np.repeat(follow_reference(aperture, magnitudes), groups[2])


def _echo_of_others(aperture: Aperture, rows: ComplexArray) -> tuple[ComplexArray, FloatArray]:
    """Each profile as the image's peaks predict it, and each cell's variance about that."""
    profiles, bins = fft.ifft(rows, norm="ortho"), doppler_bins(aperture)
    image = to_spectrum(aperture, profiles, bins)
    pixels = power(image)
    floors = np.maximum(np.median(pixels[::3], axis=0) / np.float32(np.log(2)), 1)
    weights = 1 - OUTLIER_SIGMAS * floors / np.maximum(pixels, OUTLIER_SIGMAS * floors)
    # A pulse predicts itself by the share of the pixels that are kept (Stein's lemma).
    own = np.mean(weights > 0, axis=0, dtype=np.float32)
    mean = to_pulses(aperture, image * weights) * (aperture.pulses / bins) - own * profiles
    mean /= 1 - own
    return mean, np.maximum(power(profiles - mean).mean(axis=0), 1)


def _best_shifts(
    nats: FloatArray, given: FloatArray, jump_nats: float
) -> tuple[NDArray[np.bool_], FloatArray]:
    """Which pulses start a new step, and each one's own best shift near its step, in samples.

    `nats` [pulse, shift] counts from the shifts that the pulses were `given`.
    """
    whole, size = np.rint(given).astype(np.intp), nats.shape[1]
    viterbi = Viterbi(size, jump_nats)
    for row, shift in zip(nats, whole, strict=True):
        viterbi.add(np.roll(row, shift))
    steps = viterbi.shifts()
    around = np.take_along_axis(nats, ((steps - whole)[:, None] + np.arange(-2, 3)) % size, axis=1)
    peaks = [parabolic_peak(row, 1 + int(row[1:-1].argmax()))[0] - 2 for row in around]
    return np.diff(steps, prepend=-1) != 0, steps + np.clip(peaks, -2, 2) + given - whole


def _path_and_steps(
    times_s: FloatArray, values_m: FloatArray, starts: NDArray[np.bool_], order: int
) -> tuple[Legendre, FloatArray]:
    """The least-squares polynomial beside a constant for each run, and each pulse's constant."""
    firsts, runs, domain = np.flatnonzero(starts), np.cumsum(starts) - 1, times_s[[0, -1]]
    terms = legendre.legvander(np.interp(times_s, domain, [-1, 1]), order)[:, 1:]
    columns = np.column_stack([terms, values_m])
    means = (np.add.reduceat(columns, firsts) / np.bincount(runs)[:, None])[runs]
    within = columns - means
    coefficients = np.linalg.lstsq(within[:, :-1], within[:, -1])[0]
    return Legendre([0, *coefficients], domain), means[:, -1] - means[:, :-1] @ coefficients
