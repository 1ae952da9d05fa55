"""Several methods on one recording: their figures, and one sheet of their images."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from processing import PhaseHistory

from .._base import (
    Listener,
    PathLike,
    RadarDaqError,
    check_output,
    ignore,
    new_file,
    progress,
    warning,
)
from .._config import Recipe
from .._plots import Panel, View, draw_sheet, image_view
from .._store import open_recording
from ._pipeline import AnyRecipe, Changes, recipe_for
from ._reading import read
from ._trials import Trial, attempt, stages_of, suitable_methods

MAX_METHODS = 36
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
    """Run several methods on the same data, and draw their images on one sheet.

    Args:
        recording: The recording to image.
        output: The sheet to write: .png, .pdf or .svg.
        recipe: A `Recipe`, or a TOML or image file that holds one. By default, the recording's own.
        methods: At most 36. Each is "short-aperture", or up to three names joined by "+" in the
            order align, autofocus, former, as in "peak+pga"; the recipe supplies the rest. By
            default, those that suit the recording.
        changes: Values to put in the recipe, by dotted key, as in `{"window": "hann"}`.
        overwrite: Replace `output` if it exists.
        listener: Called with each event, a mapping whose "event" is "progress" or "warning".

    Returns:
        A trial for each method, in order: its `verdict`, `quality` and `seconds`, or its `error`.

    Raises:
        RadarDaqError: The recording is unreadable, the recipe or a method is invalid, `output`
            exists or has another suffix, or every method fails.
    """
    path, output = Path(recording), Path(output)
    if output.suffix.lower() not in _SUFFIXES:
        raise RadarDaqError(f"{output}: end the sheet's name with one of {', '.join(_SUFFIXES)}.")
    check_output(output, overwrite=overwrite, inputs=(path,))
    if len(methods) > MAX_METHODS:
        raise RadarDaqError(f"{len(methods)} methods are too many: a sheet holds {MAX_METHODS}.")
    for method in methods:
        stages_of(method)
    with open_recording(path) as opened:
        chosen, simulated = recipe_for(opened, recipe, changes), opened.header.simulated
        reading = read(opened, chosen, listener)

    selection = reading.select()
    history = selection.history
    methods = methods or suitable_methods(history)
    results = list(_results(history, chosen, methods, listener))
    if all(trial.error for trial, _ in results):
        reason = results[0][0].error
        raise RadarDaqError(f"{path}: every method failed, the first because {reason}.")

    start_s, stop_s = reading.span_s(selection, selection.cpi)
    details = f"From {start_s:.4g} to {stop_s:.4g} s. Each image is in dB from its own peak."
    with new_file(output, overwrite=overwrite) as scratch:
        draw_sheet([_panel(*each) for each in results], path.name, details, simulated, scratch)
    return tuple(trial for trial, _ in results)


def _results(
    history: PhaseHistory, recipe: Recipe, methods: Sequence[str], listener: Listener
) -> Iterator[tuple[Trial, View | None]]:
    """Yield each method's trial and view.

    Once a method has found the cross-range scale, later ones that find none are drawn with it.
    """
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


def _panel(trial: Trial, view: View | None) -> Panel:
    title = trial.method.replace("+", " + ")
    if (quality := trial.quality) is None:
        return Panel(title, f"Failed: {trial.error}")
    figures = (
        f"Entropy {quality.entropy:.2f}, contrast {quality.contrast:.1f}, "
        f"peak {quality.peak_db:z.1f} dB, {trial.seconds:.2g} s"
    )
    details = f"{trial.pulses} pulses: {trial.ran}"
    return Panel(title, details, figures, view, trial.target_found, trial.verdict)
