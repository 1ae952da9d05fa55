"""Several methods on one recording: their figures, and one sheet of their images."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from processing import PhaseHistory

from .._errors import RadarDaqError
from .._events import Listener, ignore, progress, warning
from .._files import PathLike, check_output, new_file
from .._recording import open_recording
from ._pipeline import AnyRecipe, Changes, recipe_for
from ._recipe import Recipe
from ._selection import select
from ._trials import Trial, attempt, stages_of, suitable_methods
from ._view import View, image_view

MOST_METHODS = 36
_SUFFIXES = (".png", ".pdf", ".svg")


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
    from ._sheet import draw_sheet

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
        draw_sheet(panels, path.name, details, simulated, scratch)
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
