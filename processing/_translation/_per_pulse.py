"""Tracks that are free to change from pulse to pulse: measuring one, and refining it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import fft, sparse

from .._constants import COARSE_NATS, OUTLIER_SIGMAS, PROFILE_OVERSAMPLE
from .._numerics import MAX_ITERATIONS, TINY, ComplexArray, FloatArray
from .._numerics import minimise, phasor, power, robust_polynomial
from ._aperture import PHASE, RANGE, Aperture, Track
from ._doppler import doppler_bins, neighbour_phase, strongest_cells, to_pulses, to_spectrum
from ._envelopes import envelopes, follow_reference
from ._sharpness import Fit, Sharpness, trial_image

_OUTLIER_CELLS = 1.5  # an envelope further than this from the path has missed the main lobe
_MAX_OUTLIER_SHARE = 0.15  # with more outliers than this, the polynomial through them is unsafe
# The scatter of the envelopes is motion if following it raises the correlation of neighbouring
# pulses by this share. Following noise lowers it.
_CORRELATION_GAIN = 0.002


@dataclass(frozen=True, eq=False)
class PulseTrack:
    """The sub-integer alignment, with the phase that holds the Doppler centroid still.

    Attributes:
        vibrates: The envelopes' scatter about a smooth path is motion, and is kept in the track.
            Otherwise it is noise, and is left out.
        outlier_share: The share of the pulses that lie far from that path.
        smooth_m: That path, as the apparent range of each pulse.
        walk_cells: The range walk of that path, in cells.
    """

    track: Track
    vibrates: bool
    outlier_share: float
    smooth_m: FloatArray
    walk_cells: float

    @classmethod
    def of(cls, aperture: Aperture) -> PulseTrack:
        apparent_m = follow_reference(aperture, envelopes(aperture))
        smooth_m = robust_polynomial(aperture.times_s, apparent_m)(aperture.times_s)
        off_cells = np.abs(apparent_m - smooth_m) / aperture.cell_m
        # An outlier is a false match, unless the range gate really jumped, so both are tried.
        wild = off_cells > max(_OUTLIER_CELLS / 2, 2 * OUTLIER_SIGMAS * np.median(off_cells))
        choices_m = [apparent_m, np.where(wild, smooth_m, apparent_m)][: 1 + int(wild.any())]
        rough = max((_with_phase(aperture, m) for m in choices_m), key=lambda pair: pair[1])
        smooth = _with_phase(aperture, smooth_m)
        vibrates = rough[1] > (1 + _CORRELATION_GAIN) * smooth[1]
        walk_cells = float(np.ptp(smooth_m)) / aperture.cell_m
        outlier_share = float(np.mean(off_cells > _OUTLIER_CELLS))
        track = (rough if vibrates else smooth)[0]
        return cls(track, vibrates, outlier_share, smooth_m, walk_cells)

    @property
    def is_smooth(self) -> bool:
        """Whether nearly all the envelopes lie on one polynomial."""
        return self.outlier_share < _MAX_OUTLIER_SHARE


def min_entropy_phase(
    aperture: Aperture, profiles: ComplexArray, tolerance: float, iterations: int = MAX_ITERATIONS
) -> FloatArray:
    """The phase to remove from each of `profiles` [pulse, cell] for least entropy, in turns."""
    bins = doppler_bins(aperture)
    energy = float(power(profiles).sum()) * bins / aperture.pulses or 1.0
    unit = aperture.pulses**0.5 / (2 * np.pi)  # so that a step of 1 is one radian RMS

    def cost(scaled: FloatArray) -> tuple[float, FloatArray]:
        rows = profiles * phasor(scaled * unit)[:, None]
        image = to_spectrum(aperture, rows, bins)
        pixels = power(image)
        weights = np.log(pixels + TINY)
        image *= weights
        slope = np.vecdot(to_pulses(aperture, image), rows).imag.astype(float)
        total = np.vecdot(pixels, weights).sum(dtype=float)
        return -float(total) / energy, slope * (4 * np.pi * unit / energy)

    starts = [np.zeros(aperture.pulses), neighbour_phase(profiles) / unit]
    start = min(starts, key=lambda scaled: cost(scaled)[0])
    return minimise(cost, start, tolerance, iterations)[0] * unit


def phase_adjusted(aperture: Aperture, track: Track) -> Track:
    """The track with each pulse's phase at minimum entropy, judged on the strongest cells."""
    adjusted, profiles = track.copy(), strongest_cells(aperture.profiles(track))
    adjusted[:, PHASE] += min_entropy_phase(aperture, profiles, COARSE_NATS)
    return adjusted


def refine_each_pulse(sharpness: Sharpness, start: Track) -> Fit:
    """The sharpest range and phase for each pulse."""
    aperture, columns = sharpness.aperture, [PHASE, RANGE]
    rms_rad = 2 * np.pi * np.sqrt(np.mean(aperture.basis[columns] ** 2, axis=1))
    one_pulse = np.eye(len(aperture.basis))[:, columns] / rms_rad * aperture.pulses**0.5
    modes = sparse.kron(sparse.eye_array(aperture.pulses), one_pulse, format="csr")
    fit = sharpness.maximise(start, modes)
    moved = realign_outliers(sharpness, fit.track)
    return fit if moved is None else max(fit, sharpness.maximise(moved, modes))


def realign_outliers(sharpness: Sharpness, track: Track) -> Track | None:
    """Move each misaligned pulse to where it best matches the others. None if there is none.

    A pulse that is a cell or more out sits on a sidelobe, a local maximum for the optimiser.
    """
    aperture = sharpness.aperture
    rows = aperture.corrected(track)
    image = trial_image(aperture, rows)
    _, weights = sharpness.measure(power(image))
    # Without the mean weight, what comes back for each pulse is the echo of the others alone.
    others = sharpness.to_samples(image * (weights - weights.mean(axis=0)))
    size = fft.next_fast_len(PROFILE_OVERSAMPLE * aperture.cells)
    match = power(fft.ifft(rows * others.conj(), size))
    off_cells = fft.fftfreq(size, 1 / aperture.cells)[match.argmax(axis=1)]
    # A pulse in its own main lobe, or within 3 dB of the best match, stays.
    outliers = (np.abs(off_cells) > 0.5) & (match.max(axis=1) > 2 * match[:, 0])
    if not outliers.any():
        return None
    moved = track.copy()
    moved[outliers, RANGE] += off_cells[outliers] * aperture.cell_m
    products = np.vecdot(others[outliers], aperture.corrected(moved)[outliers])
    moved[outliers, PHASE] -= np.angle(products) / (2 * np.pi)
    return moved


def _with_phase(aperture: Aperture, apparent_m: FloatArray) -> tuple[Track, float]:
    """The track of these envelopes, and the correlation of neighbouring pulses that it leaves."""
    track = aperture.envelope(apparent_m)
    profiles = aperture.profiles(track)
    track[:, PHASE] = neighbour_phase(profiles)
    return track, float(np.abs(np.vecdot(profiles[:-1], profiles[1:])).sum())
