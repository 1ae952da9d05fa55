"""From a recording to a focused image, its file and its picture."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeAlias

import h5py

from processing import FocusResult, PhaseHistory, focus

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
from ._calibrated import calibration_path, rcs_of, strongest_scatterer, with_calibration
from ._selection import Selection, select

AnyRecipe: TypeAlias = Recipe | PathLike | None
"""A recipe, a file that holds one, or None for the `[imaging]` table of the recording."""
Changes: TypeAlias = Mapping[str, Any] | None
"""Values to put in a recipe, by dotted key: `{"window": "hann", "overrides.prf_hz": 500}`."""

_TRACK_ONLY = (
    "The echo fills the Doppler span: the pulse rate is too low for an image, and the result is "
    "the track in range."
)


def make_image(
    recording: PathLike,
    output: PathLike,
    recipe: AnyRecipe = None,
    *,
    changes: Changes = None,
    overwrite: bool = False,
    listener: Listener = ignore,
) -> ImageFile:
    """Focus a recording. Write the image file `output`, and beside it its picture as PNG."""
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
        selection = select(opened, chosen, listener)
    listener(progress("Focusing", 0, 2))
    result = focused(selection.history, chosen, path)
    listener(progress("Focusing", 1, 2))
    made = _described(result, selection, chosen, source, simulated)
    # The image file comes last, so that where it is, its picture is too.
    with (
        new_file(output, overwrite=overwrite) as image_scratch,
        new_file(picture, overwrite=overwrite) as picture_scratch,
    ):
        write_image(made, image_scratch)
        draw_picture(made, picture_scratch)
    listener(progress("Focusing", 2, 2))
    if not made.target_found:
        listener(warning(f"No target found in {path}."))
    return made


def load_history(
    recording: PathLike, recipe: AnyRecipe = None, *, changes: Changes = None
) -> PhaseHistory:
    """The phase history that `make_image` would focus."""
    with open_recording(Path(recording)) as opened:
        return select(opened, recipe_for(opened, recipe, changes)).history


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


def focused(history: PhaseHistory, recipe: Recipe, recording: Path) -> FocusResult:
    """`focus`, with the file named in a refusal."""
    try:
        return focus(history, **recipe.methods())
    except ValueError as error:
        raise RadarDaqError(f"{recording}: {str(error).rstrip('.')}.") from error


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


def _estimates(result: FocusResult, selection: Selection) -> dict[str, float]:
    estimates = dict(result.estimates)
    if track := selection.track:
        estimates |= {"track_start_m": track.first_m, "track_speed_m_s": track.speed_m_s}
    if (angles_rad := selection.stretch.angles_rad) is not None:
        estimates |= {"start_angle_rad": angles_rad[0], "stop_angle_rad": angles_rad[-1]}
    if selection.calibration and result.target_found:
        estimates |= strongest_scatterer(result.image)
    return {name: float(value) for name, value in estimates.items()}


def _described(
    result: FocusResult, selection: Selection, recipe: Recipe, source: Source, simulated: bool
) -> ImageFile:
    history = selection.history
    start_s, stop_s = selection.span_s
    middle_m, half_m = history.reference_range_m, history.range_window_m / 2
    near_m, far_m = middle_m - half_m, middle_m + half_m
    made = ImageFile(
        image=result.image,
        recipe=recipe,
        recording=source,
        span=Span(start_s, stop_s, history.pulses, near_m, far_m, selection.clutter_removed),
        steps=result.steps,
        estimates=_estimates(result, selection),
        before=result.before,
        after=result.after,
        profiles_before=profiles_of(selection.stretch, selection.start_s),
        profiles_after=profiles_of(
            result.motion.history, start_s, float(result.image.range_m.mean())
        ),
        target_found=bool(result.target_found),
        simulated=simulated,
        notes=(*selection.notes, *result.notes),
        software_version=version("radar-daq"),
        created_utc=datetime.now(UTC).isoformat(timespec="seconds"),
        calibration=selection.calibration,
        rcs=rcs_of(history) if selection.calibration else None,
    )
    if not made.track_only:
        return made
    # What the focusing made of a wrapped Doppler means nothing.
    estimates = {name: value for name, value in made.estimates.items() if name.startswith("track_")}
    return replace(made, estimates=estimates, notes=(*selection.notes, _TRACK_ONLY))
