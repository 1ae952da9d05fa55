"""The sheet of a comparison: a panel for each method."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from matplotlib.axes import Axes

from ._plotting import ALERT, FAINT, heading, lines, new_figure, no_target, show
from ._trials import Trial
from ._view import View

# In inches: a panel's axes, the space between panels, and that above the first row.
_AXES, _GAP, _TOP = (3.5, 2.7), (0.85, 1.25), 1.45


def draw_sheet(
    panels: Sequence[tuple[Trial, View | None]],
    title: str,
    details: str,
    simulated: bool,
    path: Path,
) -> None:
    columns = max(math.ceil(math.sqrt(len(panels))), 2)
    rows = math.ceil(len(panels) / columns)
    pitch_x, pitch_y = _AXES[0] + _GAP[0], _AXES[1] + _GAP[1]
    width, height = columns * pitch_x + 1.1, rows * pitch_y + 0.75

    def box(left: float, top: float, across: float) -> tuple[float, float, float, float]:
        return left / width, 1 - (top + _AXES[1]) / height, across / width, _AXES[1] / height

    # One scale for all, which the cleanest image sets.
    span_db = max(view.dynamic_range_db for _, view in panels if view)
    with new_figure(width, height, dpi=100) as figure:
        heading(figure, title, details, simulated)
        for index, (trial, view) in enumerate(panels):
            row, column = divmod(index, columns)
            axes = figure.add_axes(box(_GAP[0] + column * pitch_x, _TOP + row * pitch_y, _AXES[0]))
            if view:
                drawn = show(axes, replace(view, dynamic_range_db=span_db))
            _caption(axes, trial)
        bar = figure.add_axes(box(columns * pitch_x + 0.2, _TOP, 0.13))
        figure.colorbar(drawn, bar, label="dB from the peak")
        figure.savefig(path)


def _caption(axes: Axes, trial: Trial) -> None:
    axes.set_title(lines(trial.method.replace("+", " + "), 50, 1), pad=30, weight="bold", size=9)
    if (quality := trial.quality) is None:
        axes.set(xticks=[], yticks=[])
        text = lines(f"Failed: {trial.error}", 48, 12)
        axes.text(0.5, 0.5, text, color=ALERT, ha="center", va="center")
        return
    figures = (
        f"Entropy {quality.entropy:.2f}, contrast {quality.contrast:.1f}, "
        f"peak {quality.peak_db:z.1f} dB, {trial.seconds:.2g} s"
    )
    axes.text(0, 1.02, figures, transform=axes.transAxes, size=8.5)
    axes.text(
        0,
        1.085,
        lines(f"{trial.pulses} pulses: {trial.ran}", 66, 1),
        transform=axes.transAxes,
        size=8,
        color=FAINT,
    )
    if not trial.target_found:
        no_target(axes, 11)
