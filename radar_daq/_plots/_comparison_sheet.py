"""The sheet of a comparison: a panel for each method."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from matplotlib.axes import Axes

from processing import Verdict

from ._drawing import (
    ALERT,
    FAINT,
    badge,
    heading,
    new_figure,
    no_target,
    outside_label,
    show,
    wrap_text,
)
from ._view import View

# In inches: a panel's axes, the space between panels, and that above the first row.
_AXES, _GAP, _TOP = (3.5, 2.7), (0.85, 1.25), 1.45


@dataclass(frozen=True)
class Panel:
    """One method's image and captions. Without a view, `details` says why the method failed."""

    title: str
    details: str
    figures: str = ""
    view: View | None = None
    target_found: bool = False
    verdict: Verdict | None = None


def draw_sheet(
    panels: Sequence[Panel], title: str, details: str, simulated: bool, path: Path
) -> None:
    columns = max(math.ceil(math.sqrt(len(panels))), 2)
    rows = math.ceil(len(panels) / columns)
    pitch_x, pitch_y = _AXES[0] + _GAP[0], _AXES[1] + _GAP[1]
    width, height = columns * pitch_x + 1.1, rows * pitch_y + 0.75

    def box(left: float, top: float, across: float) -> tuple[float, float, float, float]:
        return left / width, 1 - (top + _AXES[1]) / height, across / width, _AXES[1] / height

    # All panels share the dynamic range of the image with the least noise.
    span_db = max(panel.view.dynamic_range_db for panel in panels if panel.view)
    with new_figure(width, height, dpi=100) as figure:
        heading(figure, title, details, simulated)
        for index, panel in enumerate(panels):
            row, column = divmod(index, columns)
            axes = figure.add_axes(box(_GAP[0] + column * pitch_x, _TOP + row * pitch_y, _AXES[0]))
            if panel.view:
                drawn = show(axes, replace(panel.view, dynamic_range_db=span_db))
            _draw_captions(axes, panel)
        bar = figure.add_axes(box(columns * pitch_x + 0.2, _TOP, 0.13))
        figure.colorbar(drawn, bar, label="dB from the peak")
        figure.savefig(path)


def _draw_captions(axes: Axes, panel: Panel) -> None:
    axes.set_title(wrap_text(panel.title, 50, 1), pad=30, weight="bold", size=9)
    if panel.view is None:
        axes.set(xticks=[], yticks=[])
        axes.text(0.5, 0.5, wrap_text(panel.details, 48, 12), color=ALERT, ha="center", va="center")
        return
    axes.text(0, 1.02, panel.figures, transform=axes.transAxes, size=8.5)
    axes.text(
        0, 1.085, wrap_text(panel.details, 66, 1), transform=axes.transAxes, size=8, color=FAINT
    )
    corner = axes.text(0.99, -0.125, "", transform=axes.transAxes, ha="right", va="top")
    badge(corner, panel.verdict, 8)
    outside_label(axes, panel.view)
    if not panel.target_found:
        no_target(axes, 11)
