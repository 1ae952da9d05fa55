"""What every picture shares: the style, a panel in decibels, and safe drawing of users' text."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from threading import RLock

import matplotlib as mpl
import numpy as np
from matplotlib import font_manager, style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.text import Text
from PIL import Image

from processing import Verdict

from .._store import VERDICT_WORDS, Floats
from ._view import View, thinned

ALERT, FAINT, MARK = "#b3261e", "#555555", "#4dd0e1"
_COLOURS = mpl.colormaps["inferno"].with_extremes(bad="#707070")
# By verdict: a sign, so that colour is not all, then the colours of the text and of its box.
_BADGES: dict[Verdict, tuple[str, str, str]] = {
    "focused": ("\N{CHECK MARK}", "#17733f", "white"),
    "doubtful": ("\N{WARNING SIGN}", "black", "#ffc233"),
    "no-target": ("\N{BALLOT X}", ALERT, "white"),
}
_STYLE = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # automatic placement of titles is slow
    "axes.formatter.useoffset": False,
    "text.parse_math": False,
}
# Matplotlib's settings and fonts are global, so only one thread may draw at a time.
_DRAWING = RLock()


@contextmanager
def new_figure(width_in: float, height_in: float, dpi: float = 120) -> Iterator[Figure]:
    """Draw and save within the block. The user's own matplotlib settings do not apply."""
    with _DRAWING, style.context(["default", _STYLE]):
        figure = Figure((width_in, height_in), dpi)
        FigureCanvasAgg(figure)
        yield figure


def show(axes: Axes, view: View) -> AxesImage:
    """Draw a view with labelled axes, to scale where both are in metres."""
    view = thinned(view, *axes.bbox.size[::-1])
    drawn = axes.imshow(
        view.decibels,
        cmap=_COLOURS,
        vmin=-view.dynamic_range_db,
        vmax=0,
        origin="lower",
        extent=(*_pixel_edges(view.range_m), *_pixel_edges(view.rows)),
        aspect="auto",
        # Interpolating would widen each gap to its neighbours.
        interpolation="nearest" if np.isnan(view.decibels).any() else "bilinear",
        interpolation_stage="data",
    )
    axes.set(xlabel=view.range_label, ylabel=view.row_label)
    axes.set_facecolor(_COLOURS(0.0))
    if view.in_metres:
        _widen_to_scale(axes)
    axes.locator_params(axis="x", nbins=5)
    return drawn


def level_bar(drawn: AxesImage, axes: Axes, peak_db: float, label: str = "") -> None:
    """A colour bar in absolute decibels, for a view that `show` has drawn."""
    norm = Normalize(*np.add(drawn.get_clim(), peak_db))
    Colorbar(axes, ScalarMappable(norm, _COLOURS), label=label)


def bitmap(view: View, width: int, height: int) -> Image.Image:
    """The view without axes, as large as fits, and to scale where both axes are in metres."""
    if view.in_metres:
        across_m, down_m = (np.ptp(_pixel_edges(values)) for values in (view.range_m, view.rows))
        scale = min(width / across_m, height / down_m)
        width, height = max(round(across_m * scale), 1), max(round(down_m * scale), 1)
    shown = thinned(view, height, width).decibels
    rgb = _COLOURS(1 + shown[::-1] / view.dynamic_range_db, bytes=True)[..., :3]
    return Image.fromarray(rgb).resize((width, height), Image.Resampling.BICUBIC)


def no_target(axes: Axes, size: float) -> Text:
    box = {"facecolor": "white", "edgecolor": ALERT, "pad": size / 2}
    where = {"transform": axes.transAxes, "ha": "center", "va": "center"}
    return axes.text(0.5, 0.5, "No target found", where, color=ALERT, size=size, bbox=box)


def badge(text: Text, verdict: Verdict | None, size: float) -> None:
    """Make a text the label of a verdict, or hide it where there is none."""
    text.set_visible(verdict is not None)
    if verdict:
        sign, ink, paper = _BADGES[verdict]
        box = {"facecolor": paper, "edgecolor": ink, "pad": size / 3}
        words = f"{sign} {VERDICT_WORDS[verdict].upper()}"
        text.set(text=words, color=ink, size=size, weight="bold", bbox=box)


def outside_label(axes: Axes, view: View) -> Text:
    """Say in a corner of the panel what echo its view leaves out. Without any, nothing shows."""
    box = {"facecolor": "black", "edgecolor": "none", "alpha": 0.7, "pad": 2}
    where = {"transform": axes.transAxes, "va": "bottom"}
    return axes.text(0.015, 0.015, view.outside_note, where, color=MARK, size=8.5, bbox=box)


def heading(figure: Figure, title: str, details: str, simulated: bool) -> None:
    """Draw the title, a line of details and the SIMULATED label in the top 0.7 inch."""
    width_in, height_in = figure.get_size_inches()
    left, first, second = 0.2 / width_in, 1 - 0.33 / height_in, 1 - 0.55 / height_in
    figure.text(left, first, wrap_text(title, int(7 * (width_in - 2)), 1), size=13, weight="bold")
    figure.text(left, second, wrap_text(details, int(13 * width_in), 1), color=FAINT)
    if simulated:
        figure.text(1 - left, first, "SIMULATED", ha="right", size=12, weight="bold", color=ALERT)


def wrap_text(text: str, width: int, most: int) -> str:
    """Wrap text to `width` characters and `most` lines. Characters the font lacks are escaped."""
    font = font_manager.get_font(font_manager.findfont("DejaVu Sans:bold"))
    known = "".join(
        c if c.isprintable() and font.get_char_index(ord(c)) else ascii(c)[1:-1]
        for c in " ".join(text[: 2 * width * most].split())
    )
    wrapped = textwrap.wrap(known, width)
    return "\n".join(wrapped[:most]) + "\N{HORIZONTAL ELLIPSIS}" * (len(wrapped) > most)


def _widen_to_scale(axes: Axes) -> None:
    """Give a metre the same length both ways, with the panel keeping its place on the page."""
    limits, sizes = np.array([axes.get_xlim(), axes.get_ylim()]), axes.bbox.size
    halves = sizes * np.max(np.ptp(limits, axis=1) / sizes) / 2
    xlim, ylim = limits.mean(axis=1, keepdims=True) + np.outer(halves, [-1, 1])
    axes.set(xlim=xlim, ylim=ylim)


def _pixel_edges(values: Floats) -> tuple[float, float]:
    half = np.ptp(values) / (len(values) - 1) / 2 if len(values) > 1 else 0.5
    return float(values[0] - half), float(values[-1] + half)
