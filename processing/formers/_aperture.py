"""The geometry that the wide-angle formers share: where samples lie, and which pixels to fill."""

from __future__ import annotations

from dataclasses import dataclass

import finufft
import numpy as np

from .._arrays import SPEED_OF_LIGHT_M_S, ComplexArray, FloatArray, phasor
from .._extent import Extent, locate, relative_power
from .._gate import crop_range
from .._history import PhaseHistory
from .._results import Image
from .._rotation import Rotation, look, search_rotation
from .._spectra import (
    Axis,
    by_angle,
    frequency_weights,
    nufft_options,
    sweep_times_s,
    to_range,
    weighted,
)
from .._windows import Window, check_window
from ._grid import Formed, pixel_counts

WIDE_SCAN_RAD = np.pi / 2
# A larger image than this shows only the target and its surroundings.
_LARGE_PIXELS = 6e6
_FEWEST_CELLS = 512
# The image's half-width as a share of the antenna's distance; its corners must not reach it.
_REACH = 0.6


@dataclass(frozen=True, eq=False)
class Aperture:
    """Samples of a turn, and the pixels to form from them.

    Cross-range is carried as Doppler, so that all this holds where the rate is not known.

    Attributes:
        history: Without drift, and gated to the pixels; its own reference is the gate's.
        clock_s: The aspect of each pulse in the image's frame, over the rate of turn.
        centre_m: The absolute range of the centre of rotation.
        range: Counts from `centre_m`.
        clear_m: Further than this from the centre, a wide scan holds nothing but aliases.
    """

    history: PhaseHistory
    rotation: Rotation
    clock_s: FloatArray
    centre_m: float
    doppler: Axis
    range: Axis
    notes: tuple[str, ...] = ()
    clear_m: float = np.inf

    @classmethod
    def of(
        cls,
        history: PhaseHistory,
        rotation: Rotation | None,
        oversample: float,
        spherical: bool = False,
    ) -> Aperture:
        """Pixels for `spherical` wavefronts keep clear of the antenna."""
        pixel_counts(history.pulses, len(history.frequencies_hz), oversample)
        rotation = rotation or Rotation.known(history) or search_rotation(history)
        history = rotation.centred(history)
        centre_m = history.reference_range_m if rotation.pivot_m is None else rotation.pivot_m
        curved = spherical and rotation.has_scale and is_placed(history, centre_m)
        reach_m = _REACH * centre_m if curved else np.inf
        if history.angles_rad is not None and is_wide_scan(history):
            return cls._scan(history, rotation, history.angles_rad, centre_m, oversample, reach_m)

        box = rotation.box or locate(by_angle(history, rotation.clock_s))
        spans = _spans(history, rotation.clock_s, rotation.rate_rad_s)
        whole = [extent.period for extent in (box.doppler_hz, box.range_m)]
        large = np.prod(spans * whole) * oversample**2 > _LARGE_PIXELS
        reach_hz = reach_m * (2 * rotation.rate_rad_s / history.wavelength_m or np.inf)
        views = [
            _view(box.doppler_hz, spans[0], large, 0.0, reach_hz),
            _view(box.range_m, spans[1], large, centre_m - history.reference_range_m, reach_m),
        ]
        counts = pixel_counts(views[0].width * spans[0], views[1].width * spans[1], oversample)
        doppler, ranges = (
            Axis(view.width, count, round(view.centre / view.width * count) - count // 2)
            for view, count in zip(views, counts, strict=True)
        )
        cropped = [view.width for view in views] != whole
        notes = ("The image shows the target's surroundings, not the whole window.",) * cropped
        if large and ranges.period < 0.8 * whole[1]:
            middle_m, half_m = centre_m + ranges.middle, 0.55 * ranges.period
            history = crop_range(history, middle_m - half_m, middle_m + half_m)
        return cls(history, rotation, rotation.clock_s, centre_m, doppler, ranges, notes)

    @classmethod
    def _scan(
        cls,
        history: PhaseHistory,
        rotation: Rotation,
        angles_rad: FloatArray,
        centre_m: float,
        oversample: float,
        reach_m: float,
    ) -> Aperture:
        """A square in the target's own coordinates, holding the circle that its echoes sweep."""
        clock_s = np.unwrap(angles_rad) / rotation.rate_rad_s
        hz_per_m = 2 * rotation.rate_rad_s / history.wavelength_m
        spans = _spans(history, clock_s, rotation.rate_rad_s) * [hz_per_m, 1]
        largest_m = np.sqrt(_LARGE_PIXELS / np.prod(spans)) / 2
        swept_m = _swept_radius_m(history, centre_m)
        step_rad = rotation.rate_rad_s * by_angle(history, clock_s).pulse_interval_s
        repeat_m = SPEED_OF_LIGHT_M_S / (2 * history.frequencies_hz[-1] * step_rad)
        clear_m = max(swept_m, 0.9 * repeat_m - swept_m)
        side_m = min(2 * swept_m, 2 * reach_m, largest_m)
        rows, columns = pixel_counts(side_m * spans[0], side_m * spans[1], oversample)
        doppler = Axis(side_m * hz_per_m, rows, -(rows // 2))
        ranges = Axis(side_m, columns, -(columns // 2))
        note = (
            f"The scan is shown in the target's coordinates, as at angle zero, {side_m:.3g} m "
            "square about the centre of rotation. The Doppler axis is nominal."
        )
        if repeat_m < 1.5 * swept_m:
            note += " The steps of angle are too coarse for a target this size, so expect ghosts."
        return cls(history, rotation, clock_s, centre_m, doppler, ranges, (note,), clear_m)

    def samples(self, window: Window) -> ComplexArray:
        """The weighted samples, their phase referred to the centre of rotation."""
        check_window(window)
        # Seen from opposite sides a target has no middle aspect to favour.
        flat = np.ptp(self.clock_s) * self.rotation.rate_rad_s > 0.99 * np.pi
        samples = weighted(
            self.history, window, np.zeros(len(self.clock_s)) if flat else self.clock_s
        )
        if gate_m := self.history.reference_range_m - self.centre_m:
            samples *= phasor(-2 * gate_m / SPEED_OF_LIGHT_M_S * self.history.frequencies_hz)
        return samples

    def looks(self) -> tuple[FloatArray, FloatArray]:
        """`look` for every sample; each has shape (pulses, 1) where a sweep takes no time."""
        clock_s = self.clock_s[:, None]
        if self.history.step_interval_s and self.history.pulses > 1:
            pace = np.gradient(self.clock_s, self.history.times_s)
            clock_s = clock_s + np.outer(pace, sweep_times_s(self.history))
        return look(clock_s, self.rotation.rate_rad_s)

    def transform(
        self, samples: ComplexArray, sine_s: FloatArray, cosine: FloatArray, accuracy: float = 1e-3
    ) -> ComplexArray:
        """Add up the plane waves [look, frequency] at every pixel, by non-uniform FFT."""
        history = self.history
        relative = history.frequencies_hz / history.carrier_hz
        across = -sine_s * relative
        along = (cosine * relative - 1) * (2 / history.wavelength_m)
        if self.doppler.middle or self.range.middle:
            samples = samples * phasor(across * self.doppler.middle + along * self.range.middle)
        points = (
            np.multiply(turns, 2 * np.pi * axis.step, dtype=np.float32).ravel()
            for turns, axis in ((across, self.doppler), (along, self.range))
        )
        shape = self.doppler.count, self.range.count
        options = nufft_options(accuracy, max(shape), samples.size)
        return finufft.nufft2d1(*points, samples.ravel(), shape, isign=1, **options)

    def why_plane(self) -> str:
        """A note on why the wavefronts' curvature cannot be allowed for, or "" where it can."""
        placed = is_placed(self.history, self.centre_m)
        if placed and self.rotation.has_scale:
            return ""
        missing = "the rate of turn" if placed else "the distance to the target"
        return f"Wavefronts were taken as plane, for want of {missing}."

    def formed(self, pixels: ComplexArray, *notes: str) -> Formed:
        doppler_hz = self.doppler.values
        cross_range_m = self.rotation.cross_range_m(doppler_hz, self.history.wavelength_m)
        if cross_range_m is not None and self.clear_m < np.inf:
            pixels[np.add.outer(cross_range_m**2, self.range.values**2) > self.clear_m**2] = 0
        image = Image(pixels, self.centre_m + self.range.values, doppler_hz, cross_range_m)
        return Formed(image, self.rotation.estimates, (*self.rotation.notes, *self.notes, *notes))


def is_placed(history: PhaseHistory, range_m: float) -> bool:
    """Whether a range can be the distance from the antenna. Imported data often count from 0."""
    return history.reference_range_m > 0 and range_m > 4 * history.range_cell_m


def is_wide_scan(history: PhaseHistory) -> bool:
    """Whether known angles span so much that no single view stands for them."""
    angles_rad = history.angles_rad
    return angles_rad is not None and bool(np.ptp(np.unwrap(angles_rad)) > 0.99 * WIDE_SCAN_RAD)


def _spans(history: PhaseHistory, clock_s: FloatArray, rate_rad_s: float) -> FloatArray:
    """Resolution cells per hertz of Doppler and per metre of range."""
    sine_s, cosine = look(clock_s, rate_rad_s)
    edges = history.frequencies_hz[[0, -1]] / history.carrier_hz
    across = np.ptp(np.outer(sine_s, edges)) * len(clock_s) / max(len(clock_s) - 1, 1)
    along = np.ptp(np.outer(cosine, edges)) * 2 / history.wavelength_m
    return np.array([across or history.pulse_interval_s, along + 1 / history.range_window_m])


def _view(extent: Extent, cells_per_unit: float, large: bool, pivot: float, reach: float) -> Extent:
    """The stretch of an axis to show, counted from `pivot` and within `reach` of it."""
    surroundings = max(1.5 * extent.width, _FEWEST_CELLS / cells_per_unit)
    width = min(extent.period, surroundings) if large else extent.period
    centre = (extent.centre if width < extent.period or extent.is_cut else 0.0) - pivot
    first, last = np.clip([centre - width / 2, centre + width / 2], -reach, reach)
    if first == last or width / 2 + abs(centre) <= reach:
        return Extent(extent.period, centre, width)
    return Extent(extent.period, (first + last) / 2, last - first)


def _swept_radius_m(history: PhaseHistory, centre_m: float) -> float:
    axis = Axis(history.range_window_m, len(history.frequencies_hz), 0)
    profiles = to_range(history.samples * frequency_weights(history, "hann"), axis)
    energy = relative_power(profiles).mean(axis=0)
    energy[energy < np.quantile(energy, 0.25) * (1 + 8 / np.sqrt(history.pulses))] = 0
    extent = Extent.of(energy, axis.period)
    aside_m = history.reference_range_m + extent.centre - centre_m
    return min(axis.period / 2, 1.15 * (abs(aside_m) + extent.width / 2) + axis.step)
