"""Several methods on one recording: their figures, and one sheet of their images."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from processing import PhaseHistory

from .._errors import RadarDaqError
from .._events import Listener, ignore, progress, warning
from .._files import PathLike, check_output, new_file
from .._recording import open_recording
from ._pipeline import AnyRecipe, Changes, recipe_for
from ._plotting import ALERT, FAINT, heading, lines, new_figure, no_target, show
from ._recipe import Recipe
from ._selection import select
from ._trials import Trial, attempt, stages_of, suitable_methods
from ._view import View, image_view

MOST_METHODS = 36
_SUFFIXES = (".png", ".pdf", ".svg")
# In inches: a panel's axes, the space between panels, and that above the first row.
_AXES, _GAP, _TOP = (3.5, 2.7), (0.85, 1.25), 1.45


def compare(
    recording: PathLike,
    output: PathLike,
    recipe: AnyRecipe = None,
    *,
    methods: Sequence[str] = (),
    changes: Changes = None,
    overwrite: bool = False,
    listener: Listener = ignore,
) -> tuple[Trial, ...]:
    """Run each method on the same data, and draw their images on the sheet `output`.

    A method is up to three names joined by "+", in the order align, autofocus, former, as in
    "peak+pga"; the recipe supplies the rest. Without `methods`, those that suit the recording run.
    """
    path, output = Path(recording), Path(output)
    if output.suffix.lower() not in _SUFFIXES:
        raise RadarDaqError(f"{output}: end the sheet's name with one of {', '.join(_SUFFIXES)}.")
    check_output(output, overwrite=overwrite, inputs=(path,))
    if len(methods) > MOST_METHODS:
        raise RadarDaqError(f"{len(methods)} methods are too many: a sheet holds {MOST_METHODS}.")
    for method in methods:
        stages_of(method)
    with open_recording(path) as opened:
        chosen, simulated = recipe_for(opened, recipe, changes), opened.header.simulated
        selection = select(opened, chosen, listener)

    history = selection.history
    methods = methods or suitable_methods(history)
    panels = list(_panels(history, chosen, methods, listener))
    if all(trial.error for trial, _ in panels):
        raise RadarDaqError(f"{path}: every method failed, the first because {panels[0][0].error}.")

    start_s, stop_s = selection.span_s
    details = f"From {start_s:.4g} to {stop_s:.4g} s. Each image is in dB from its own peak."
    with new_file(output, overwrite=overwrite) as scratch:
        _draw_sheet(panels, path.name, details, simulated, scratch)
    return tuple(trial for trial, _ in panels)


def _panels(
    history: PhaseHistory, recipe: Recipe, methods: Sequence[str], listener: Listener
) -> Iterator[tuple[Trial, View | None]]:
    """Once a method has found the scale in metres, later ones that find none are shown in it."""
    metres_per_hz = None
    listener(progress("Comparing", 0, len(methods)))
    for done, method in enumerate(methods, 1):
        trial, image = attempt(history, recipe, method)
        if image is None:
            listener(warning(f"{method} failed: {trial.error}."))
        elif image.cross_range_m is not None:
            metres_per_hz = metres_per_hz or np.ptp(image.cross_range_m) / np.ptp(image.doppler_hz)
        elif metres_per_hz:
            image = replace(image, cross_range_m=image.doppler_hz * metres_per_hz)
        listener(progress("Comparing", done, len(methods)))
        yield trial, image_view(image, crop=trial.target_found) if image else None


def _draw_sheet(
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
