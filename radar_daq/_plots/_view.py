"""What is worth looking at in an image or a phase history: decibels, cropped, with their axes."""

import math
from dataclasses import dataclass, replace

import numpy as np

from processing import (
    Image,
    PhaseHistory,
    max_pool,
    noise_floor,
    peak_db,
    range_profiles,
    relative_power,
)

from .._store import Floats, Profiles
from ._framing import echo_outside, target_box

MOST_PIXELS_A_SIDE = 1024
# A scene that fills a large image has most of its detail far below its few bright reflectors.
_LEAST_DB, _TARGET_DB, _SCENE_DB = 12, 40, 55
_PROFILES_SHAPE = (256, 640)


@dataclass(frozen=True, eq=False)
class View:
    """Power for display.

    Attributes:
        decibels: [row, range], relative to `peak_db`.
        rows: The value of each row, in the quantity that `row_label` names.
        dynamic_range_db: How far below the peak there is more to see than noise.
        outside_db: The level of the strongest echo that the view leaves out, if it leaves any.
    """

    decibels: Floats
    range_m: Floats
    rows: Floats
    row_label: str
    peak_db: float
    dynamic_range_db: float
    in_metres: bool = False
    range_label: str = "Range (m)"
    outside_db: float | None = None

    @property
    def outside_note(self) -> str:
        """A few words on the echo that is left out, or ""."""
        if self.outside_db is None:
            return ""
        return f"Echo of up to {self.outside_db:z.0f} dB lies outside this view"


def image_view(image: Image, *, crop: bool = True, aspect: float | None = None) -> View:
    """The image about its target, in at most `MOST_PIXELS_A_SIDE` pixels either way.

    `aspect` is the width over the height of a panel that it is to fill, if drawn to scale.
    """
    power = relative_power(image.pixels)
    rows, columns = target_box(power) if crop else (slice(None), slice(None))
    across = image.doppler_hz if image.cross_range_m is None else image.cross_range_m
    shown = power[rows, columns]
    scene = shown.size > 0.4 * power.size and min(shown.shape) > 512
    span_db = dynamic_range(power, -2, _SCENE_DB) if scene else dynamic_range(power)
    if aspect and image.cross_range_m is not None:
        width_m = float(max(np.ptp(image.range_m[columns]), aspect * np.ptp(across[rows])))
        rows = _widened(rows, across, width_m / aspect)
        columns = _widened(columns, image.range_m, width_m)
    return _part_view(image, power, rows, columns, span_db)


def uncleaned_view(uncleaned: Image, cleaned: Image, like: View, *, crop: bool = True) -> View:
    """The image without cleaning, in the units and the frame of `like`, a view of `cleaned`.

    Its colours reach down to the same level, within what the eye can use.
    """
    if cleaned.cross_range_m is None:
        uncleaned = replace(uncleaned, cross_range_m=None)
    elif uncleaned.cross_range_m is None:
        scale = np.polyfit(cleaned.doppler_hz, cleaned.cross_range_m, 1)
        uncleaned = replace(uncleaned, cross_range_m=np.polyval(scale, uncleaned.doppler_hz))
    rows = columns = slice(None)
    if crop:
        across = (
            uncleaned.doppler_hz if uncleaned.cross_range_m is None else uncleaned.cross_range_m
        )
        rows, columns = _covering(across, like.rows), _covering(uncleaned.range_m, like.range_m)
    span_db = like.dynamic_range_db + peak_db(uncleaned.pixels) - like.peak_db
    span_db = float(round(np.clip(span_db, _LEAST_DB, _SCENE_DB)))
    return _part_view(uncleaned, relative_power(uncleaned.pixels), rows, columns, span_db)


def _covering(axis: Floats, wanted: Floats) -> slice:
    """The part of an axis from the first to the last of `wanted`; all of it if they do not meet."""
    first, last = (int(np.abs(axis - end).argmin()) for end in (wanted[0], wanted[-1]))
    return slice(first, last + 1) if last > first else slice(None)


def _part_view(image: Image, power: Floats, rows: slice, columns: slice, span_db: float) -> View:
    across = image.doppler_hz if image.cross_range_m is None else image.cross_range_m
    shown, across = max_pool(power[rows, columns], across[rows], 0, MOST_PIXELS_A_SIDE)
    shown, range_m = max_pool(shown, image.range_m[columns], 1, MOST_PIXELS_A_SIDE)
    in_metres = image.cross_range_m is not None
    label = "Cross-range (m)" if in_metres else "Doppler (Hz)"
    view = View(decibels(shown), range_m, across, label, peak_db(image.pixels), span_db, in_metres)
    outside = echo_outside(power, rows, columns)
    return replace(view, outside_db=10 * math.log10(outside)) if outside else view


def _widened(part: slice, axis_m: Floats, width_m: float) -> slice:
    """A part of an axis, grown about its middle to `width_m`, as far as the axis reaches."""
    start, stop, _ = part.indices(len(axis_m))
    middle_m = (axis_m[start] + axis_m[stop - 1]) / 2
    first, last = np.searchsorted(axis_m, [middle_m - width_m / 2, middle_m + width_m / 2])
    return slice(min(int(first), start), max(int(last), stop))


def narrowed(view: View, near_m: float, far_m: float) -> View:
    """Range profiles cut to these ranges, and to any others that hold strong echo."""
    power = 10 ** (view.decibels[~np.isnan(view.decibels[:, 0])] / 10)
    first, last = np.searchsorted(view.range_m, [near_m, far_m])
    _, echo = target_box(power)
    start, stop, _ = echo.indices(len(view.range_m))
    columns = slice(min(int(first), start), max(int(last), stop))
    outside = echo_outside(power, slice(None), columns)
    return replace(
        view,
        decibels=view.decibels[:, columns],
        range_m=view.range_m[columns],
        outside_db=10 * math.log10(outside) if outside else None,
    )


def thinned(view: View, rows: float, columns: float) -> View:
    """The view in at most so many pixels, as a screen or a page would blur a point away."""
    shown, across = max_pool(view.decibels, view.rows, 0, max(int(rows), 2))
    shown, range_m = max_pool(shown, view.range_m, 1, max(int(columns), 2))
    return replace(view, decibels=shown, rows=across, range_m=range_m)


def profiles_of(history: PhaseHistory, start_s: float, image_m: Floats | None = None) -> Profiles:
    """Range profiles at even times from `start_s`.

    Where an image's range axis `image_m` was rolled across an edge of the window, they follow it.
    """
    elapsed_s = history.times_s - history.times_s[0]
    slots = round(elapsed_s[-1] / history.pulse_interval_s) + 1
    wanted_s = np.linspace(0, elapsed_s[-1], min(slots, _PROFILES_SHAPE[0]))
    nearest = np.rint(np.interp(wanted_s, elapsed_s, np.arange(history.pulses))).astype(int)
    few = replace(history, samples=history.samples[nearest], times_s=wanted_s, angles_rad=None)
    profiles, range_m = range_profiles(few)
    if image_m is not None:
        step_m = range_m[1] - range_m[0]
        turn = round(_roll_m(history, image_m) / step_m)
        profiles, range_m = np.roll(profiles, -turn, 1), range_m + turn * step_m
    power, range_m = max_pool(relative_power(profiles), range_m, 1, _PROFILES_SHAPE[1])
    power[np.abs(elapsed_s[nearest] - wanted_s) > 0.75 * history.pulse_interval_s] = np.nan
    power_db = (decibels(power) + peak_db(profiles)).astype(np.float32)
    angle_deg = None
    if history.angles_rad is not None:
        angle_deg = np.degrees(np.interp(wanted_s, elapsed_s, history.angles_rad))
    return Profiles(power_db, start_s + wanted_s, range_m, angle_deg)


def _roll_m(history: PhaseHistory, image_m: Floats) -> float:
    """The least shift of the range window that makes it cover an image's range axis."""
    half_m = history.range_window_m / 2
    near_m, far_m = image_m[[0, -1]] - history.reference_range_m
    before_m, beyond_m = max(-half_m - near_m, 0), max(far_m - half_m, 0)
    # An axis that passes an edge by its rounding alone, or that passes both, was not rolled.
    if max(before_m, beyond_m) < history.range_cell_m or min(before_m, beyond_m) > 0:
        return 0.0
    return float(beyond_m - before_m)


def profiles_view(profiles: Profiles) -> View:
    top_db = float(np.nanmax(profiles.power_db))
    shown = profiles.power_db - top_db
    # Profiles show a target best with the noise faintly visible beneath it.
    span_db = dynamic_range(10 ** (shown[~np.isnan(shown[:, 0])] / 10), above_noise_db=-3)
    view = View(shown, profiles.range_m, profiles.time_s, "Time (s)", top_db, span_db)
    if (angle_deg := profiles.angle_deg) is None:
        return view
    # A scan's times are nominal. Its angles take their place, if they make an even axis.
    even_deg = np.linspace(angle_deg[0], angle_deg[-1], len(angle_deg))
    if np.abs(angle_deg - even_deg).max() >= 0.01 * np.ptp(even_deg):
        return view
    order = np.argsort(even_deg)
    return replace(view, decibels=shown[order], rows=even_deg[order], row_label="Angle (deg)")


def decibels(power: Floats) -> Floats:
    return 10 * np.log10(np.maximum(power, 1e-12))


def dynamic_range(power: Floats, above_noise_db: float = 5, most_db: float = _TARGET_DB) -> float:
    """Decibels from a peak of 1 down to just above the noise, within what the eye can use."""
    clear_db = -10 * math.log10(noise_floor(power)) - above_noise_db
    return float(round(np.clip(clear_db, _LEAST_DB, most_db)))
