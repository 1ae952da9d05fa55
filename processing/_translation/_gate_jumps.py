"""The track of a target behind a range gate that jumps: a polynomial, steps, and free phases."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Legendre, legendre
from numpy.typing import NDArray
from scipy import fft

from .._constants import COARSE_NATS, MIN_PULSES, OUTLIER_SIGMAS
from .._constants import PROFILE_OVERSAMPLE
from .._numerics import ComplexArray, FloatArray, noise_floor, parabolic_peak, power
from ._aperture import PHASE, RANGE, Aperture, Track
from ._doppler import doppler_bins, strongest_cells, to_pulses, to_spectrum
from ._envelopes import follow_reference
from ._following import Viterbi, follow, log_likelihood, power_spectra
from ._per_pulse import min_entropy_phase

# Of the power. With less noise, the misfit of a real echo would pass for evidence of jumps.
_MIN_NOISE = 0.25
_MIN_JUMP_CELLS = 0.4  # a smaller step is corrected too, but may be a swerve, and is not counted
_MAX_STEP_SHARE = 0.5  # of the pulses: with more steps, most runs are too short to show the path
_ORDER = 6  # of the envelope's path; steps take up what that leaves
_MAX_ROUNDS = 5  # of matching the pulses to their image; two or three usually settle it
_SETTLED_CELLS = 0.05  # RMS change of range in a round, which is worth under 0.01 nats


@dataclass(frozen=True, eq=False)
class GateJumps:
    """A track with steps in range.

    Attributes:
        pulses: Those at whose start the gate jumped, and `jumps_m` how far the echo moved.
        rates: The target's own speed and acceleration at mid-dwell, without the jumps.
        scatter_nats: The most that following each pulse's range off the track could gain.
    """

    track: Track
    pulses: NDArray[np.intp]
    jumps_m: FloatArray
    rates: dict[str, float]
    scatter_nats: float

    @classmethod
    def of(cls, aperture: Aperture, walk_m: FloatArray) -> GateJumps | None:
        """Follow the echo along its smooth walk, then match each pulse to the image of the others.

        None where the range changes at so many pulses that it is vibration, or noise.
        """
        noise = max(noise_floor(power(aperture.profiles())), _MIN_NOISE)
        # The prior: a jump in so many pulses, to any cell.
        jump_nats = float(np.log(MIN_PULSES * aperture.cells))
        sample_m = aperture.cell_m / PROFILE_OVERSAMPLE
        track = aperture.envelope(walk_m)
        rows = aperture.corrected(track) * noise**-0.5
        shifts, track[:, PHASE] = follow(rows, aperture.slots, jump_nats)
        track[:, RANGE] += _signed(aperture, shifts) * sample_m
        track[:, RANGE] += _drift_m(aperture, track)

        for _ in range(_MAX_ROUNDS):
            profiles = strongest_cells(aperture.profiles(track))
            track[:, PHASE] += min_entropy_phase(aperture, profiles, COARSE_NATS)
            rows = aperture.corrected(track) * noise**-0.5
            mean, variance = _echo_of_others(aperture, rows)
            nats = log_likelihood(rows, power_spectra(rows), mean, variance)
            steps_m = track[:, RANGE] - aperture.envelope(walk_m)[:, RANGE]
            starts, off_m = _best_shifts(aperture, nats, steps_m, jump_nats)
            if starts.mean() > _MAX_STEP_SHARE:
                return None
            apparent_m = walk_m + steps_m + off_m
            path, new_steps_m = _path_and_steps(aperture.times_s, apparent_m, starts, _ORDER)
            walk_m, before = path(aperture.times_s), track
            track = aperture.envelope(walk_m)
            track[:, RANGE] += new_steps_m
            products = np.vecdot(mean / variance, aperture.profiles(track))
            track[:, PHASE] = np.angle(products) / (-2 * np.pi)
            if np.std(track[:, RANGE] - before[:, RANGE]) < _SETTLED_CELLS * aperture.cell_m:
                break
        profiles = strongest_cells(aperture.profiles(track))
        track[:, PHASE] += min_entropy_phase(aperture, profiles, COARSE_NATS)

        jumps_m = np.diff(new_steps_m, prepend=new_steps_m[0])
        pulses = np.flatnonzero(np.abs(jumps_m) > _MIN_JUMP_CELLS * aperture.cell_m)
        path = _path_and_steps(aperture.times_s, apparent_m, starts, 3)[0]
        path -= aperture.coupling_s * path.deriv()
        rates = {
            "radial_speed_m_s": float(path.deriv()(0.0)),
            "radial_acceleration_m_s2": float(path.deriv(2)(0.0)),
        }
        scatter_turns = np.std(apparent_m - walk_m - new_steps_m) * aperture.basis[RANGE].std()
        return cls(track, pulses, jumps_m[pulses], rates, float(2 * np.pi * scatter_turns) ** 2)


def _signed(aperture: Aperture, shifts: NDArray[np.intp]) -> NDArray[np.intp]:
    """Shifts in samples, each within half a window of zero."""
    half = PROFILE_OVERSAMPLE * aperture.cells // 2
    return (shifts + half) % (2 * half) - half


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
    aperture: Aperture, nats: FloatArray, steps_m: FloatArray, jump_nats: float
) -> tuple[NDArray[np.bool_], FloatArray]:
    """Which pulses start a new step, and how far each pulse is from the range that it was given.

    `nats` counts shifts from that range, which includes `steps_m`.
    """
    sample_m = aperture.cell_m / PROFILE_OVERSAMPLE
    given = np.rint(steps_m / sample_m).astype(np.intp)
    viterbi = Viterbi(nats.shape[1], jump_nats)
    for row, shift in zip(nats, given, strict=True):
        viterbi.add(np.roll(row, shift))
    shifts = viterbi.shifts()
    near = _signed(aperture, shifts - given)[:, None] + np.arange(-2, 3)
    around = np.take_along_axis(nats, near % nats.shape[1], axis=1)
    peaks = [parabolic_peak(row, 1 + int(row[1:-1].argmax()))[0] for row in around]
    return np.diff(shifts, prepend=-1) != 0, (near[:, 0] + np.clip(peaks, 0, 4)) * sample_m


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
