"""From a recording to a focused image, its file and its picture."""

from collections.abc import Mapping
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeAlias

import h5py

from processing import TRACK_ONLY_NOTE, FocusResult, PhaseHistory, Selection

from .._base import (
    Listener,
    PathLike,
    RadarDaqError,
    check_output,
    file_sha256,
    ignore,
    new_file,
    progress,
    read_text,
    warning,
)
from .._config import LIMIT_BYTES, Recipe, parse_recipe
from .._plots import profiles_of
from .._store import ImageFile, Recording, Source, Span, open_recording, read_recipe, write_image
from ._calibrated import (
    calibration_path,
    level_notes,
    rcs_of,
    strongest_scatterer,
    with_calibration,
)
from ._reading import Reading, read

AnyRecipe: TypeAlias = Recipe | PathLike | None
"""A recipe, a file that holds one, or None for the `[imaging]` table of the recording."""
Changes: TypeAlias = Mapping[str, Any] | None
"""Values to put in a recipe, by dotted key: `{"window": "hann", "overrides.prf_hz": 500}`."""


def make_image(
    recording: PathLike,
    output: PathLike,
    recipe: AnyRecipe = None,
    *,
    changes: Changes = None,
    overwrite: bool = False,
    listener: Listener = ignore,
) -> ImageFile:
    """Focus a recording, and write its image file and picture.

    Args:
        recording: The path of the recording.
        output: The image file to write. The picture goes beside it, as PNG.
        recipe: A `Recipe`, or the path of a recipe, configuration or image file that holds one.
            By default the `[imaging]` table of the recording's own configuration.
        changes: Values to put in the recipe, by dotted key: `{"overrides.prf_hz": 500}`.
        overwrite: Whether to replace an existing image file and picture.
        listener: Is called with each event of progress, and with each warning.

    Returns:
        All that the image file holds. Noise alone is no error: `target_found` is then False.
        Nor is an image that fails its checks: `verdict` is then "doubtful", with a warning.
        `targets` lists all that were found; the recipe's `target` chooses the one in the image.

    Raises:
        RadarDaqError: The recording, the recipe or the calibration cannot be used, there is no
            such `target`, or an output exists or cannot be written. The message names the cause.
    """
    from .._plots import draw_picture

    path, output = Path(recording), Path(output)
    picture = picture_path(output)
    for each in (output, picture):
        check_output(each, overwrite=overwrite, inputs=(path,))
    with open_recording(path) as opened:
        chosen = recipe_for(opened, recipe, changes)
        if calibration := calibration_path(chosen):
            check_output(output, overwrite=overwrite, inputs=(calibration,))
        source, simulated = _source(opened), opened.header.simulated
        reading = read(opened, chosen, listener)
    listener(progress("Focusing", 0, 2))
    made = _image_file(reading, chosen, source, simulated)
    listener(progress("Focusing", 1, 2))
    # The image file comes last, so that where it is, its picture is too.
    with (
        new_file(output, overwrite=overwrite) as image_scratch,
        new_file(picture, overwrite=overwrite) as picture_scratch,
    ):
        write_image(made, image_scratch)
        draw_picture(made, picture_scratch)
    listener(progress("Focusing", 2, 2))
    if made.verdict == "doubtful":
        listener(warning(f"The image of {path} is doubtful."))
    if not made.target_found:
        listener(warning(f"No target found in {path}."))
    return made


def load_history(
    recording: PathLike, recipe: AnyRecipe = None, *, changes: Changes = None
) -> PhaseHistory:
    """Read the phase history that `make_image` would focus: cleaned, gated and cut to the CPI.

    Args:
        recording: The path of the recording.
        recipe: A `Recipe`, or the path of a recipe, configuration or image file that holds one.
            By default the `[imaging]` table of the recording's own configuration.
        changes: Values to put in the recipe, by dotted key: `{"overrides.prf_hz": 500}`.

    Returns:
        The history, whose samples have shape (pulses, frequencies): volts, or with a calibration
        the root of square metres. Its `missing` marks those that were blanked or estimated.

    Raises:
        RadarDaqError: The recording, the recipe or the calibration cannot be used.
    """
    with open_recording(Path(recording)) as opened:
        return read(opened, recipe_for(opened, recipe, changes)).select().history


def load_recipe(path: PathLike) -> Recipe:
    """The recipe in a TOML file, in a configuration's `[imaging]` table or in an image file."""
    path = Path(path)
    if h5py.is_hdf5(path):
        return read_recipe(path)
    if not (text := read_text(path, LIMIT_BYTES)).strip():
        raise RadarDaqError(f"{path} is empty. For the defaults, give no recipe.")
    return parse_recipe(text, path, path.parent)


def recipe_for(recording: Recording, recipe: AnyRecipe, changes: Changes) -> Recipe:
    if recipe is None:
        recipe = parse_recipe(recording.header.configuration, recording.path)
    elif not isinstance(recipe, Recipe):
        recipe = load_recipe(recipe)
    return with_calibration(recipe.changed(changes or {}), recording)


def picture_path(image: Path) -> Path:
    if image.suffix.lower() in (".png", ".mat", ".npz"):
        raise RadarDaqError(
            f"{image}: an image file is HDF5, so name it {image.stem}.h5. Its picture is written "
            "beside it, and `radar-daq export` converts it."
        )
    return image.parent / f"{image.stem}.png"


def _source(recording: Recording) -> Source:
    status, header = recording.path.stat(), recording.header
    return Source(
        name=recording.path.name.encode(errors="backslashreplace").decode(),
        id=recording.id,
        sha256=file_sha256(recording.path),
        size_bytes=status.st_size,
        modified_ns=status.st_mtime_ns,
        started_utc=header.started_utc,
        pulses=recording.pulses,
        carrier_hz=header.waveform.carrier_hz,
        bandwidth_hz=header.waveform.bandwidth_hz,
        prf_hz=header.waveform.prf_hz,
        notes=header.notes,
    )


def _estimates(result: FocusResult, selection: Selection, calibrated: bool) -> dict[str, float]:
    estimates = dict(result.estimates)
    if TRACK_ONLY_NOTE in result.notes:
        return estimates
    if (angles_rad := selection.gated.angles_rad) is not None:
        estimates |= {"start_angle_rad": angles_rad[0], "stop_angle_rad": angles_rad[-1]}
    if calibrated and result.target_found:
        estimates |= strongest_scatterer(result.image)
    return {name: float(value) for name, value in estimates.items()}


def _image_file(reading: Reading, recipe: Recipe, source: Source, simulated: bool) -> ImageFile:
    result, selection = reading.image()
    history = selection.history
    start_s, stop_s = reading.span_s(selection, selection.cpi)
    near_m, far_m = (history.reference_range_m + history.range_window_m * n / 2 for n in (-1, 1))
    cautions = level_notes(history) if reading.calibration else []
    return ImageFile(
        image=result.image,
        recipe=recipe,
        recording=source,
        span=Span(start_s, stop_s, history.pulses, near_m, far_m, selection.clutter_removed),
        steps=result.steps,
        estimates=_estimates(result, selection, bool(reading.calibration)),
        before=result.before,
        after=result.after,
        profiles_before=profiles_of(selection.gated, reading.span_s(selection, slice(None))[0]),
        profiles_after=profiles_of(result.motion.history, start_s, result.image.range_m),
        target_found=bool(result.target_found),
        simulated=simulated,
        notes=(*reading.notes_on(selection), *result.notes, *cautions),
        software_version=version("radar-daq"),
        created_utc=datetime.now(UTC).isoformat(timespec="seconds"),
        calibration=reading.calibration,
        rcs=rcs_of(history) if reading.calibration else None,
        verdict=result.verdict,
        verdict_reasons=result.verdict_reasons,
        targets=result.targets,
        uncleaned=result.uncleaned,
    )
