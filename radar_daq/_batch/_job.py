"""The work on one recording, as a worker does it."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal

from threadpoolctl import threadpool_limits

from processing import Target, Verdict

from .._base import RadarDaqError, file_sha256
from .._config import Recipe
from .._imaging import Changes, calibration_path, make_image, picture_path, recipe_for
from .._plots import image_view, profiles_view
from .._store import RECORDING, ImageFile, file_format, method_chain, open_recording, read_image

Status = Literal["made", "up to date", "failed"]
_THUMBNAIL_PIXELS = (320, 240)


@dataclass(frozen=True)
class Outcome:
    """What became of one recording: a row of the summary.

    Attributes:
        name: The name shown to the user, such as the path within the folder.
        status: "made", "up to date" or "failed".
        message: Why it failed, or the image's notes.
        image: The image file, where there is one.
        figures: The summary's other values, by column.
        thumbnail: A small picture of the image, as JPEG.
        verdict: The image's: "focused", "doubtful" or "no-target". None without an image.
        verdict_reasons: Why, in sentences.
        target: Which of the recording's targets the row is for, from 1.
        targets: All that were found in the recording, the strongest first.
    """

    name: str
    status: Status
    message: str = ""
    image: Path | None = None
    figures: Mapping[str, Any] = field(default_factory=dict)
    thumbnail: bytes = field(default=b"", repr=False)
    verdict: Verdict | None = None
    verdict_reasons: tuple[str, ...] = ()
    target: int = 1
    targets: tuple[Target, ...] = ()

    @property
    def label(self) -> str:
        """The name, with the target's number unless that is 1."""
        return self.name + f", target {self.target}" * (self.target > 1)


@dataclass(frozen=True)
class ImageJob:
    """One recording to image. Paths are absolute, since a worker may run in another folder."""

    name: str
    recording: Path
    image: Path
    recipe: Recipe | None
    changes: Changes
    again: bool  # make the image even if it is up to date
    lists_targets: bool = False  # an image that does not list them is out of date

    def failed(self, message: str) -> Outcome:
        recipe = (self.recipe or Recipe()).changed(self.changes or {})
        return Outcome(self.name, "failed", message, target=recipe.target)

    def for_target(self, number: int) -> "ImageJob":
        """The same job for a further target, whose image lies beside the first."""
        changes = {**(self.changes or {}), "target": number}
        image = self.image.with_stem(f"{self.image.stem}-target-{number}")
        return replace(self, image=image, changes=changes)


def image_path(recording: Path) -> Path:
    """The image file beside a recording. Any suffix but .h5 is kept, so no two names collide."""
    return recording.with_name(f"{recording.name.removesuffix('.h5')}-image.h5")


def run_job(job: ImageJob) -> Outcome | None:
    """Image a recording. Returns None for an image or calibration file, and never raises."""
    try:
        if _format(job.recording) not in (RECORDING, None):
            return None
        if _format(job.image) == RECORDING:
            return job.failed(
                f"The image of {job.recording} would replace a recording. Rename one."
            )
        if made := _up_to_date(job):
            return outcome_of(job.name, made, job.image, "up to date")
        # Every core already runs a worker, so more BLAS threads would only slow them down.
        with threadpool_limits(1):
            made = make_image(
                job.recording, job.image, job.recipe, changes=job.changes, overwrite=True
            )
        return outcome_of(job.name, made, job.image)
    except RadarDaqError as error:
        return job.failed(str(error))
    except Exception as error:
        return job.failed(f"{job.recording}: {type(error).__name__}: {error}")


def outcome_of(name: str, made: ImageFile, image: Path, status: Status = "made") -> Outcome:
    """The summary's row for the image file at `image`."""
    figures = {
        "target_found": made.target_found,
        "simulated": made.simulated,
        "started_utc": made.recording.started_utc,
        **vars(made.span),
        "methods": method_chain(made.steps),
        "seconds": sum(step.seconds for step in made.steps),
        **vars(made.after),
        **{f"{key}_before": value for key, value in vars(made.before).items()},
        "notes": made.recording.notes,
        "sha256": made.recording.sha256,
        **made.estimates,
    }
    message, judged = " ".join(made.notes), (made.verdict, made.verdict_reasons)
    found = made.recipe.target, made.targets
    return Outcome(name, status, message, image, figures, _thumbnail(made), *judged, *found)


def _format(path: Path) -> str | None:
    """The file's format, or None if it is missing, unreadable or not one of ours."""
    try:
        return file_format(path)
    except RadarDaqError:
        return None


def _up_to_date(job: ImageJob) -> ImageFile | None:
    """The existing image, if the same recording, recipe, calibration and version made it.

    One without a verdict has not been checked, so it is made again.
    """
    if job.again or not picture_path(job.image).exists():
        return None
    try:
        made = read_image(job.image)
    except RadarDaqError:
        return None
    if made.verdict is None or (job.lists_targets and made.target_found and not made.targets):
        return None
    with open_recording(job.recording) as recording:
        recipe = recipe_for(recording, job.recipe, job.changes)
    source, status = made.recording, job.recording.stat()
    if (made.recipe, made.software_version) != (recipe, version("radar-daq")):
        return None
    path, used = calibration_path(recipe), made.calibration
    if path and not (used and path.is_file() and used.sha256 == file_sha256(path)):
        return None
    untouched = (source.size_bytes, source.modified_ns) == (status.st_size, status.st_mtime_ns)
    return made if untouched or source.sha256 == file_sha256(job.recording) else None


def _thumbnail(made: ImageFile) -> bytes:
    from .._plots import bitmap

    file = io.BytesIO()
    if made.track_only:
        view = profiles_view(made.profiles_before)
    else:
        view = image_view(made.image, crop=made.target_found)
    bitmap(view, *_THUMBNAIL_PIXELS).save(file, "jpeg", quality=85)
    return file.getvalue()
