"""The geometry that the wide-angle formers share: where samples lie, and which pixels to fill."""

from __future__ import annotations

from dataclasses import dataclass, replace

import finufft
import numpy as np

from .._constants import GUARD_CELLS, MARGIN, SIDELOBE_LEVEL, SPEED_OF_LIGHT_M_S
from .._core import Axis, Image, PhaseHistory, crop_range, nufft_options
from .._core import pixel_counts, range_profiles, sweep_times_s, weighted
from .._detection import Extent, locate_target
from .._numerics import ComplexArray, FloatArray, Window, check_window, detection_threshold
from .._numerics import phasor, profile_noise_floor, relative_power
from .._rotation import Rotation, is_distance, is_wide_scan, look_direction, search_rotation
from .._rotation import sorted_by_angle
from ._grid import Formed

# An image of more pixels than this shows only the target's surroundings: half as wide again as the
# target, with all that stands above the noise, and at least so many cells.
_LARGE_PIXELS, _MIN_CELLS = 6e6, 512
_REACH = 0.6  # the image's half-width over the antenna's distance: its corners must not reach that
_BULK_LEVEL = 0.1  # of a scan's strongest range: the aliases of weaker echoes are of no concern
_CUT_OFF = (
    "Echo lies beyond the image, which is limited by its number of pixels and by the distance to "
    "the antenna. Gate the part of interest (--near, --far), or try --former polar."
)
_IMAGE_ERROR = 1e-3  # of the non-uniform FFT: -60 dB, below the sidelobes of the usual windows


@dataclass(frozen=True, eq=False)
class Geometry:
    """Samples of a turn, and the pixels to form from them.

    Cross-range is carried as Doppler, so that all this holds where the rate is not known.

    Attributes:
        history: Without drift, and gated to the pixels; its own reference is the gate's.
        warped_time_s: The aspect of each pulse in the image's frame, over the rate.
        centre_m: The absolute range of the centre of rotation.
        range: Counts from `centre_m`.
        unaliased_m: Further than this from the centre, a wide scan holds nothing but aliases.
    """

    history: PhaseHistory
    rotation: Rotation
    warped_time_s: FloatArray
    centre_m: float
    doppler: Axis
    range: Axis
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    unaliased_m: float = np.inf

    @classmethod
    def of(
        cls,
        history: PhaseHistory,
        rotation: Rotation | None,
        oversample: float,
        spherical: bool = False,
    ) -> Geometry:
        """Pixels for `spherical` wavefronts keep clear of the antenna."""
        pixel_counts(history.pulses, len(history.frequencies_hz), oversample)
        rotation = rotation or Rotation.known(history) or search_rotation(history)
        history = rotation.without_drift(history)
        centre_m = rotation.centre_in(history)
        curved = spherical and rotation.has_scale and is_distance(history, centre_m)
        reach_m = _REACH * centre_m if curved else np.inf
        if history.angles_rad is not None and is_wide_scan(history):
            return cls._scan(history, rotation, history.angles_rad, centre_m, oversample, reach_m)

        box = rotation.box or locate_target(sorted_by_angle(history, rotation.warped_time_s))
        spans = _spans(history, rotation.warped_time_s, rotation.rate_rad_s)
        whole = [extent.period for extent in (box.doppler_hz, box.range_m)]
        large = np.prod(spans * whole) * oversample**2 > _LARGE_PIXELS
        reach_hz = reach_m * (2 * rotation.rate_rad_s / history.wavelength_m or np.inf)
        origin_m = centre_m - history.reference_range_m
        across, cut_across = _view(box.doppler_hz, spans[0], large, 0.0, reach_hz)
        along, cut_along = _view(box.range_m, spans[1], large, origin_m, reach_m)
        # Under spherical wavefronts, the same Doppler lies further aside at a greater range.
        farthest_m = history.reference_range_m + box.range_m.centre + box.range_m.width / 2
        aside_hz = abs(box.doppler_hz.centre - across.centre) + box.doppler_hz.width / 2
        cut_across |= (
            curved and (aside_hz * farthest_m / centre_m - across.width / 2) * spans[0] > 2
        )
        views, cut = (across, along), box.found and (cut_across or cut_along)
        counts = pixel_counts(views[0].width * spans[0], views[1].width * spans[1], oversample)
        doppler, ranges = (
            Axis(view.width, count, round(view.centre / view.width * count) - count // 2)
            for view, count in zip(views, counts, strict=True)
        )
        cropped = [view.width for view in views] != whole
        notes = ("The image shows the target's surroundings, not the whole window.",) * cropped
        if large and (1 + MARGIN) * ranges.period < whole[1]:
            middle_m, half_m = centre_m + ranges.middle, (1 + MARGIN) * ranges.period / 2
            history = crop_range(history, middle_m - half_m, middle_m + half_m)
        times_s, doubts = rotation.warped_time_s, (_CUT_OFF,) * bool(cut)
        return cls(history, rotation, times_s, centre_m, doppler, ranges, notes, doubts)

    @classmethod
    def _scan(
        cls,
        history: PhaseHistory,
        rotation: Rotation,
        angles_rad: FloatArray,
        centre_m: float,
        oversample: float,
        reach_m: float,
    ) -> Geometry:
        """A square in the target's own coordinates, holding the circle that its echoes sweep."""
        warped_time_s = np.unwrap(angles_rad) / rotation.rate_rad_s
        hz_per_m = 2 * rotation.rate_rad_s / history.wavelength_m
        spans = _spans(history, warped_time_s, rotation.rate_rad_s) * [hz_per_m, 1]
        largest_m = np.sqrt(_LARGE_PIXELS / np.prod(spans)) / 2
        bulk_m, swept_m = _swept_radii_m(history, centre_m)
        step_rad = rotation.rate_rad_s * sorted_by_angle(history, warped_time_s).pulse_interval_s
        unambiguous_m = SPEED_OF_LIGHT_M_S / (2 * history.frequencies_hz[-1] * step_rad)
        unaliased_m = max(swept_m, unambiguous_m / (1 + MARGIN) - bulk_m)
        side_m = min(2 * swept_m, 2 * reach_m, largest_m)
        rows, columns = pixel_counts(side_m * spans[0], side_m * spans[1], oversample)
        doppler = Axis(side_m * hz_per_m, rows, -(rows // 2))
        ranges = Axis(side_m, columns, -(columns // 2))
        note = (
            f"The scan is shown in the target's coordinates, as at angle zero, {side_m:.3g} m "
            "square about the centre of rotation. The Doppler axis is nominal."
        )
        doubts = [_CUT_OFF] * bool(side_m < 2 * bulk_m)
        if unambiguous_m < 2 * bulk_m:
            step_deg, factor = np.degrees(step_rad), 2 * swept_m / unambiguous_m
            doubts.append(
                f"Steps of {step_deg:.3g} deg alias a target of radius {bulk_m:.3g} m, so expect "
                f"ghosts. Scan in steps of {step_deg / factor:.2g} deg or less."
            )
        layout = warped_time_s, centre_m, doppler, ranges
        return cls(history, rotation, *layout, (note,), tuple(doubts), unaliased_m)

    def samples(self, window: Window) -> ComplexArray:
        """The weighted samples, their phase referred to the centre of rotation."""
        check_window(window)
        # A scan of half a turn or more has no middle aspect to favour, so it gets no taper.
        tapered = not is_wide_scan(self.history, np.pi)
        samples = weighted(self.history, window, self.warped_time_s * tapered)
        if gate_m := self.history.reference_range_m - self.centre_m:
            samples *= phasor(-2 * gate_m / SPEED_OF_LIGHT_M_S * self.history.frequencies_hz)
        return samples

    def looks(self) -> tuple[FloatArray, FloatArray]:
        """`look_direction` for every sample: shape (pulses, 1) where a sweep takes no time."""
        warped_time_s = self.warped_time_s[:, None]
        if self.history.step_interval_s and self.history.pulses > 1:
            slope = np.gradient(self.warped_time_s, self.history.times_s)
            warped_time_s = warped_time_s + np.outer(slope, sweep_times_s(self.history))
        return look_direction(warped_time_s, self.rotation.rate_rad_s)

    def transform(
        self,
        samples: ComplexArray,
        sine_s: FloatArray,
        cosine: FloatArray,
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
        options = nufft_options(_IMAGE_ERROR, max(shape), samples.size)
        return finufft.nufft2d1(*points, samples.ravel(), shape, isign=1, **options)

    def plane_wave_note(self) -> str:
        """A note on why the wavefronts' curvature cannot be allowed for, or "" where it can."""
        ranged = is_distance(self.history, self.centre_m)
        if ranged and self.rotation.has_scale:
            return ""
        missing = "the rate of turn" if ranged else "the distance to the target"
        return f"Wavefronts were taken as plane, for want of {missing}."

    def formed(self, pixels: ComplexArray, *notes: str) -> Formed:
        doppler_hz = self.doppler.values
        cross_range_m = self.rotation.cross_range_m(doppler_hz, self.history.wavelength_m)
        if cross_range_m is not None and self.unaliased_m < np.inf:
            pixels[np.add.outer(cross_range_m**2, self.range.values**2) > self.unaliased_m**2] = 0
        image = Image(pixels, self.centre_m + self.range.values, doppler_hz, cross_range_m)
        notes = (*self.rotation.notes, *self.notes, *notes)
        return Formed(image, self.rotation.estimates, notes, self.doubts)


def _spans(history: PhaseHistory, warped_time_s: FloatArray, rate_rad_s: float) -> FloatArray:
    """Resolution cells per hertz of Doppler and per metre of range."""
    sine_s, cosine = look_direction(warped_time_s, rate_rad_s)
    edges = history.frequencies_hz[[0, -1]] / history.carrier_hz
    across = np.ptp(np.outer(sine_s, edges)) * len(warped_time_s) / max(len(warped_time_s) - 1, 1)
    along = np.ptp(np.outer(cosine, edges)) * 2 / history.wavelength_m
    return np.array([across or history.pulse_interval_s, along + 1 / history.range_window_m])


def _view(
    extent: Extent, cells_per_unit: float, large: bool, origin: float, reach: float
) -> tuple[Extent, bool]:
    """The stretch to show, from `origin` and within `reach` of it; and whether that cuts echo."""
    all_echo = 2 * (extent.reach + GUARD_CELLS / cells_per_unit)
    surroundings = max(extent.width + extent.width / 2, all_echo, _MIN_CELLS / cells_per_unit)
    view = extent.view(surroundings if large else extent.period)
    centre = view.centre - origin
    first, last = np.clip([centre - view.width / 2, centre + view.width / 2], -reach, reach)
    if first == last or view.width / 2 + abs(centre) <= reach:
        return replace(view, centre=centre), False
    cut = abs(extent.centre - origin) + extent.reach > reach
    return replace(view, centre=(first + last) / 2, width=last - first), cut


def _swept_radii_m(history: PhaseHistory, centre_m: float) -> tuple[float, float]:
    """The radii about `centre_m` that hold the bulk of a scan's echo, and all of it."""
    profiles, range_m = range_profiles(history, window="hann", oversample=1)
    energy, window_m = relative_power(profiles).mean(axis=0), history.range_window_m
    noise = profile_noise_floor(energy, history.pulses)
    threshold = noise * detection_threshold(len(energy) * history.pulses, history.pulses)
    energy *= energy > np.maximum(threshold, SIDELOBE_LEVEL * energy.max())
    radii_m = np.abs((range_m - centre_m + window_m / 2) % window_m - window_m / 2)
    bulk_m = np.max(radii_m, where=energy >= _BULK_LEVEL * energy.max(), initial=0)
    all_m = np.max(radii_m, where=energy > 0, initial=bulk_m)
    return bulk_m, min((1 + MARGIN) * all_m + history.range_cell_m, window_m / 2)
