"""The picture of an image file: one page for a report."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from .._store import ImageFile, image_rows, motion_rows, radar_line
from ._drawing import FAINT, MARK, heading, level_bar, new_figure, no_target, show, wrap_text
from ._rcs_panels import against_angle, against_frequency
from ._view import image_view, profiles_view

_SIZE_IN = (12.5, 7.8)
# Left, bottom, width and height, as shares of the page.
_LARGE = (0.375, 0.275, 0.555, 0.595)
_UPPER, _LOWER = (0.055, 0.62, 0.245, 0.25), (0.055, 0.275, 0.245, 0.25)
_BAR = (0.938, 0.275, 0.011, 0.595)
_TEXT_TOP, _LINE = 0.175, 0.024


def draw_picture(made: ImageFile, path: Path) -> None:
    """Draw the image, the range profiles before and after compensation, and the figures, as PNG.

    Where only a track was found, the profiles take the large panel in place of the image.
    """
    with new_figure(*_SIZE_IN) as figure:
        heading(figure, made.recording.name, radar_line(made), made.simulated)
        panels = [_before_panel, _after_panel, _image_panel]
        if made.track_only:
            panels.reverse()
        upper, lower, large, bar = map(figure.add_axes, (_UPPER, _LOWER, _LARGE, _BAR))
        if made.rcs:
            against_angle(upper, made.rcs)
            against_frequency(lower, made.rcs)
        else:
            panels[0](upper, made)
            panels[1](lower, made)
        drawn = panels[2](large, made)
        if made.calibration and not made.track_only:
            level_bar(drawn, bar, made.after.peak_db, "RCS (dBsm)")
        else:
            level_bar(drawn, bar, 0.0, "dB from the peak")
        _draw_rows(figure, image_rows(made), 0.016, 0.09)
        _draw_rows(figure, motion_rows(made), 0.41, 0.538)
        notes = wrap_text(" ".join(made.notes), 60, 7)
        figure.text(0.64, _TEXT_TOP + 0.013, notes, va="top", linespacing=1.4)
        figure.savefig(path, format="png", pil_kwargs={"compress_level": 3})


def _before_panel(axes: Axes, made: ImageFile) -> AxesImage:
    profiles, span = made.profiles_before, made.span
    drawn = show(axes, profiles_view(profiles))
    axes.set_autoscale_on(False)
    axes.set_title(f"Range profiles {'without clutter' if span.clutter_removed else 'as recorded'}")
    if profiles.angle_deg is not None:
        return drawn  # a scan's rows are angles, so there is no time span to mark
    first_s, last_s = profiles.time_s[[0, -1]]
    if span.stop_s - span.start_s < 0.99 * (last_s - first_s):
        axes.axhspan(span.start_s, span.stop_s, fill=False, color=MARK)
    if speed_m_s := made.estimates.get("track_speed_m_s"):
        ends_m = made.estimates["track_start_m"] + np.array([0, speed_m_s * (last_s - first_s)])
        label = f"{'Receding' if speed_m_s > 0 else 'Approaching'} at {abs(speed_m_s):.1f} m/s"
        axes.plot(ends_m, [first_s, last_s], "--", color=MARK, linewidth=1, label=label)
        axes.legend(loc="upper right")
        if made.track_only:
            about_m = ends_m.mean() + np.ptp(ends_m) * np.array([-1.2, 1.2])
            axes.set_xlim(*np.clip(about_m, *axes.get_xlim()))
    return drawn


def _after_panel(axes: Axes, made: ImageFile) -> AxesImage:
    axes.set_title("Range profiles after compensation")
    return show(axes, profiles_view(made.profiles_after))


def _image_panel(axes: Axes, made: ImageFile) -> AxesImage:
    axes.set_title("Image")
    if not made.target_found:
        no_target(axes, 18)
    return show(axes, image_view(made.image, crop=made.target_found))


def _draw_rows(figure: Figure, rows: list[tuple[str, str]], left: float, middle: float) -> None:
    for row, (label, value) in enumerate(rows):
        figure.text(left, _TEXT_TOP - row * _LINE, label, color=FAINT)
        figure.text(middle, _TEXT_TOP - row * _LINE, wrap_text(value, 62, 1))
