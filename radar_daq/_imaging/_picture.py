"""The picture of an image file: one page for a report."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._figures import figures, radar
from ._model import ImageFile
from ._plotting import FAINT, MARK, heading, lines, new_figure, no_target, show
from ._view import image_view, profiles_view

_SIZE_IN = (12.5, 7.8)
# Left, bottom, width and height, as shares of the page.
_LARGE = (0.375, 0.275, 0.555, 0.595)
_UPPER, _LOWER = (0.055, 0.62, 0.245, 0.25), (0.055, 0.275, 0.245, 0.25)
_COLUMN_LEFTS, _COLUMN_LINES, _LINE = (0.016, 0.39), 7, 0.024


def draw_picture(made: ImageFile, path: Path) -> None:
    """Profiles before and after, the image, and the figures."""
    with new_figure(*_SIZE_IN) as figure:
        heading(figure, made.recording.name, radar(made), made.simulated)
        _before(figure.add_axes(_UPPER), made)
        _after(figure.add_axes(_LOWER), made)
        _image(figure, figure.add_axes(_LARGE), made)
        _text(figure, made)
        figure.savefig(path, format="png", pil_kwargs={"compress_level": 3})


def _before(axes: Axes, made: ImageFile) -> None:
    profiles, span = made.profiles_before, made.span
    show(axes, profiles_view(profiles))
    axes.set_autoscale_on(False)
    axes.set_title(
        "Range profiles" + (" without clutter" if span.clutter_removed else " as recorded")
    )
    first_s, last_s = profiles.time_s[[0, -1]]
    if span.stop_s - span.start_s < 0.99 * (last_s - first_s):
        axes.axhspan(span.start_s, span.stop_s, fill=False, color=MARK)
    if (speed_m_s := made.estimates.get("track_speed_m_s")) is not None:
        first_m = made.estimates["track_start_m"]
        last_m = first_m + speed_m_s * (last_s - first_s)
        label = f"{speed_m_s:+.1f} m/s"
        axes.plot([first_m, last_m], [first_s, last_s], "--", color=MARK, lw=1, label=label)
        axes.legend(loc="upper right")


def _after(axes: Axes, made: ImageFile) -> None:
    show(axes, profiles_view(made.profiles_after))
    axes.set_title("Range profiles after compensation")


def _image(figure: Figure, axes: Axes, made: ImageFile) -> None:
    view = image_view(made.image, crop=made.target_found)
    drawn = show(axes, view)
    axes.set_title("Image")
    left, bottom, width, height = axes.get_position().bounds
    bar = figure.add_axes((left + width + 0.008, bottom, 0.011, height))
    figure.colorbar(drawn, bar, label="dB from the peak")
    if not made.target_found:
        no_target(axes, 18)


def _text(figure: Figure, made: ImageFile) -> None:
    for index, (label, value) in enumerate(figures(made)[: 2 * _COLUMN_LINES]):
        column, row = divmod(index, _COLUMN_LINES)
        left, bottom = _COLUMN_LEFTS[column], 0.175 - row * _LINE
        figure.text(left, bottom, label, color=FAINT)
        figure.text(left + (0.075, 0.125)[column], bottom, lines(value, 52, 1))
    figure.text(0.63, 0.19, lines(" ".join(made.notes), 66, 8), va="top", linespacing=1.4)
