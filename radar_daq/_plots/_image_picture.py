"""The picture of an image file: one page for a report."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from .._store import ImageFile, image_rows, motion_rows, other_notes, radar_line, range_rate_m_s
from ._drawing import (
    FAINT,
    MARK,
    badge,
    heading,
    level_bar,
    new_figure,
    no_target,
    outside_label,
    show,
    wrap_text,
)
from ._rcs_panels import against_angle, against_frequency
from ._view import image_view, narrowed, profiles_view

# The page grows from this size: at the top for the verdict, and at the bottom for long notes.
_WIDTH_IN, _HEIGHT_IN = 12.5, 7.8
# Left, bottom, width and height, as shares of that size.
_LARGE = (0.375, 0.275, 0.555, 0.595)
_UPPER, _LOWER = (0.055, 0.62, 0.245, 0.25), (0.055, 0.275, 0.245, 0.25)
_BAR = (0.938, 0.275, 0.011, 0.595)
_TEXT_TOP, _LINE = 0.175, 0.024
_VERDICT_TOP_IN, _LINE_IN = 0.78, 0.18
_NOTE_LINES = 7  # that fit without growing
_MAX_LINES = 40  # of reasons, and of notes: far more than the program writes


def draw_picture(made: ImageFile, path: Path) -> None:
    """Draw the verdict, the image, the range profiles and the figures, as PNG.

    Where only a track was found, the profiles take the large panel in place of the image.
    """
    reasons = _reason_lines(made)
    notes = wrap_text(" ".join(other_notes(made)), 60, _MAX_LINES)
    above_in = _LINE_IN * (max(len(reasons), 1) + 1) if made.verdict else 0
    below_in = _LINE_IN * max(len(notes.splitlines()) - _NOTE_LINES, 0)
    height_in = above_in + _HEIGHT_IN + below_in
    scale, lift = _HEIGHT_IN / height_in, below_in / height_in
    with new_figure(_WIDTH_IN, height_in) as figure:
        heading(figure, made.recording.name, radar_line(made), made.simulated)
        _draw_verdict(figure, made, reasons)
        panels = [_before_panel, _after_panel, _image_panel]
        if made.track_only:
            panels.reverse()
        upper, lower, large, bar = (
            figure.add_axes((left, lift + scale * bottom, width, scale * height))
            for left, bottom, width, height in (_UPPER, _LOWER, _LARGE, _BAR)
        )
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
        top, line = lift + scale * _TEXT_TOP, scale * _LINE
        _draw_rows(figure, image_rows(made), (0.016, 0.09), top, line)
        _draw_rows(figure, motion_rows(made), (0.41, 0.538), top, line)
        figure.text(0.64, top + scale * 0.013, notes, va="top", linespacing=1.4)
        figure.savefig(path, format="png", pil_kwargs={"compress_level": 3})


def _reason_lines(made: ImageFile) -> list[str]:
    """The verdict's reasons, wrapped. Each starts a line, with a bullet if there are several."""
    bullet, indent = ("\N{BULLET} ", "   ") if len(made.verdict_reasons) > 1 else ("", "")
    lines = [
        (indent if row else bullet) + line
        for reason in made.verdict_reasons
        for row, line in enumerate(wrap_text(reason, 145, _MAX_LINES).splitlines())
    ]
    return lines[:_MAX_LINES]


def _draw_verdict(figure: Figure, made: ImageFile, reasons: list[str]) -> None:
    height_in = figure.get_figheight()
    first = 1 - (_VERDICT_TOP_IN + _LINE_IN / 2) / height_in
    badge(figure.text(0.021, first, "", va="center_baseline"), made.verdict, 12)
    colour = "black" if made.verdict == "doubtful" else FAINT
    for row, line in enumerate(reasons if made.verdict else ()):
        place = first - row * _LINE_IN / height_in
        figure.text(0.145, place, line, color=colour, va="center_baseline")


def _before_panel(axes: Axes, made: ImageFile) -> AxesImage:
    profiles, span = made.profiles_before, made.span
    view, (first_s, last_s) = profiles_view(profiles), profiles.time_s[[0, -1]]
    speed_m_s = made.estimates.get("track_speed_m_s", 0.0)
    ends_m = made.estimates.get("track_start_m", 0.0) + np.array(
        [0, speed_m_s * (last_s - first_s)]
    )
    if speed_m_s and made.track_only:
        view = narrowed(view, *(ends_m.mean() + np.ptp(ends_m) * np.array([-1.2, 1.2])))
    drawn = show(axes, view)
    outside_label(axes, view)
    axes.set_autoscale_on(False)
    axes.set_title(f"Range profiles {'without clutter' if span.clutter_removed else 'as recorded'}")
    if profiles.angle_deg is not None:
        return drawn  # a scan's rows are angles, so there is no time span to mark
    if span.stop_s - span.start_s < 0.99 * (last_s - first_s):
        axes.axhspan(span.start_s, span.stop_s, fill=False, color=MARK)
    if speed_m_s:
        rate_m_s = range_rate_m_s(made)
        label = f"{'Receding' if rate_m_s > 0 else 'Approaching'} at {abs(rate_m_s):.3g} m/s"
        axes.plot(ends_m, [first_s, last_s], "--", color=MARK, linewidth=1, label=label)
        axes.legend(loc="upper right")
    return drawn


def _after_panel(axes: Axes, made: ImageFile) -> AxesImage:
    axes.set_title("Range profiles after compensation")
    return show(axes, profiles_view(made.profiles_after))


def _image_panel(axes: Axes, made: ImageFile) -> AxesImage:
    axes.set_title("Image")
    if not made.target_found:
        no_target(axes, 18)
    view = image_view(made.image, crop=made.target_found, aspect=axes.bbox.width / axes.bbox.height)
    outside_label(axes, view)
    return show(axes, view)


def _draw_rows(
    figure: Figure, rows: list[tuple[str, str]], lefts: tuple[float, float], top: float, line: float
) -> None:
    for row, (label, value) in enumerate(rows):
        figure.text(lefts[0], top - row * line, label, color=FAINT)
        figure.text(lefts[1], top - row * line, wrap_text(value, 62, 1))
