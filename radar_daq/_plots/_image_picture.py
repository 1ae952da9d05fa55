"""The picture of an image file: one page for a report."""

from dataclasses import replace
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
from ._view import View, image_view, narrowed, profiles_view, uncleaned_view

# The page grows from this size: at the top for the verdict, in the middle for a second image, and
# at the bottom for long notes.
_WIDTH_IN, _HEIGHT_IN, _SECOND_IMAGE_IN = 12.5, 7.8, 2.0
# As shares of that size: the left and width of each column, and where the two rows of panels lie.
_SMALL, _LARGE, _BAR = (0.055, 0.245), (0.375, 0.555), (0.938, 0.011)
_BOTTOM, _ROW, _GAP = 0.275, 0.25, 0.095
_TEXT_TOP, _LINE = 0.175, 0.024
_VERDICT_TOP_IN, _LINE_IN = 0.78, 0.18
_TEXT_LINES = 7  # that fit without growing
_MAX_LINES = 40  # of reasons, and of notes: far more than the program writes


def draw_picture(made: ImageFile, path: Path) -> None:
    """Draw the verdict, the image, the range profiles and the figures, as PNG.

    Where only a track was found, the profiles take the large panel in place of the image.
    Where the data were cleaned, the image shares that panel with the one that they gave before.
    """
    reasons = _reason_lines(made)
    notes = wrap_text(" ".join(other_notes(made)), 60, _MAX_LINES)
    above_in = _LINE_IN * (max(len(reasons), 1) + 1) if made.verdict else 0
    rows, uncleaned = image_rows(made), None if made.track_only else made.uncleaned
    below_in = max(
        _LINE_IN * (len(notes.splitlines()) - _TEXT_LINES),
        _LINE * _HEIGHT_IN * (len(rows) - _TEXT_LINES),
        0,
    )
    within_in = _SECOND_IMAGE_IN if uncleaned else 0
    height_in = above_in + _HEIGHT_IN + within_in + below_in
    scale, lift = _HEIGHT_IN / height_in, below_in / height_in
    with new_figure(_WIDTH_IN, height_in) as figure:
        heading(figure, made.recording.name, radar_line(made), made.simulated)
        _draw_verdict(figure, made, reasons)
        panels = [_before_panel, _after_panel, _image_panel]
        if made.track_only:
            panels.reverse()
        row, low = scale * _ROW + within_in / height_in / 2, lift + scale * _BOTTOM
        high, both = low + row + scale * _GAP, 2 * row + scale * _GAP
        upper, lower = _panel(figure, _SMALL, high, row), _panel(figure, _SMALL, low, row)
        large = _panel(figure, _LARGE, low, row if uncleaned else both)
        bar = _panel(figure, _BAR, low, both)
        if made.rcs:
            against_angle(upper, made.rcs)
            against_frequency(lower, made.rcs)
        else:
            panels[0](upper, made)
            panels[1](lower, made)
        drawn = panels[2](large, made)
        if uncleaned:
            _uncleaned_panel(_panel(figure, _LARGE, high, row), made, large)
        if made.calibration and not made.track_only:
            level_bar(drawn, bar, made.after.peak_db, "RCS (dBsm)")
        else:
            level_bar(drawn, bar, 0.0, "dB from the peak")
        top, line = lift + scale * _TEXT_TOP, scale * _LINE
        _draw_rows(figure, rows, (0.016, 0.09), top, line)
        _draw_rows(figure, motion_rows(made), (0.41, 0.538), top, line)
        figure.text(0.64, top + scale * 0.013, notes, va="top", linespacing=1.4)
        figure.savefig(path, format="png", pil_kwargs={"compress_level": 3})


def _panel(figure: Figure, column: tuple[float, float], bottom: float, height: float) -> Axes:
    return figure.add_axes((column[0], bottom, column[1], height))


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
    state = "without clutter" if span.clutter_removed else "as recorded"
    cleaned = "interference_share" in made.estimates or len(made.targets) > 1
    axes.set_title(f"Range profiles {'after cleaning' if cleaned else state}")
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
    count = len(made.targets)
    which = f" of target {made.recipe.target} of {count}" * (count > 1)
    axes.set_title(f"Image{which}" + ", with cleaning" * bool(made.uncleaned))
    if not made.target_found:
        no_target(axes, 18)
    view = _framed(axes, made)
    outside_label(axes, view)
    return show(axes, view)


def _framed(axes: Axes, made: ImageFile) -> View:
    return image_view(made.image, crop=made.target_found, aspect=axes.bbox.width / axes.bbox.height)


def _uncleaned_panel(axes: Axes, made: ImageFile, cleaned: Axes) -> None:
    """In the frame and the colours of the cleaned image, so that one colour bar serves both."""
    assert made.uncleaned
    axes.set_title("Without cleaning, on the same scales")
    like = _framed(cleaned, made)
    view = uncleaned_view(made.uncleaned, made.image, like)
    above_db = view.peak_db - like.peak_db
    if view.outside_db is not None:
        outside_label(axes, replace(view, outside_db=view.outside_db + above_db))
    show(axes, view).set_clim(-like.dynamic_range_db - above_db, -above_db)
    axes.set(xlim=cleaned.get_xlim(), ylim=cleaned.get_ylim())


def _draw_rows(
    figure: Figure, rows: list[tuple[str, str]], lefts: tuple[float, float], top: float, line: float
) -> None:
    for row, (label, value) in enumerate(rows):
        figure.text(lefts[0], top - row * line, label, color=FAINT)
        figure.text(lefts[1], top - row * line, wrap_text(value, 62, 1))
