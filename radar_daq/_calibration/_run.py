"""A calibration run: two captures, or two recordings that exist, then the file and its report."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from processing.calibration import Reference
from sim_hw import Scene

from .._acquisition import Bench, record, simulation_of
from .._base import Listener, PathLike, RadarDaqError, check_output, free_paths, ignore, new_file
from .._base import progress, stop_event, warning
from .._config import Config
from .._store import Calibration, Header, check_fit, open_recording, read_calibration
from .._store import write_calibration
from ._limits import drift_notes, drift_since
from ._measure import measure
from ._simulated import scene_of, suitable_reference


@dataclass(frozen=True)
class SceneRequest:
    """What the operator is to set up, while RF is off.

    Attributes:
        scene: Which of the two scenes is captured next.
        text: The instruction to show to the operator.
    """

    scene: Literal["empty", "reference"]
    text: str


Ask = Callable[[SceneRequest], None]


@dataclass(frozen=True)
class CalibrationRun:
    """A calibration that is on disk, with its report and its two recordings.

    Attributes:
        calibration: What was measured.
        path: The calibration file.
        picture: The report, as PNG.
        empty: The recording of the empty scene.
        reference: The recording of the reference target.
    """

    calibration: Calibration
    path: Path
    picture: Path
    empty: Path
    reference: Path

    @property
    def passed(self) -> bool:
        """Whether every check is within its limit."""
        return self.calibration.passed

    def summary(self) -> dict[str, Any]:
        """Describe the run in values that JSON can hold.

        Returns:
            `Calibration.summary`, with the four paths under "calibration", "picture",
            "empty_recording" and "reference_recording".
        """
        files = {
            "calibration": self.path,
            "picture": self.picture,
            "empty_recording": self.empty,
            "reference_recording": self.reference,
        }
        return {name: str(path) for name, path in files.items()} | self.calibration.summary()


def calibrate(
    config: Config,
    output: PathLike,
    *,
    simulate: bool = False,
    ask: Ask | None = None,
    earlier: PathLike | None = None,
    overwrite: bool = False,
    stop: threading.Event | None = None,
    listener: Listener = ignore,
) -> CalibrationRun:
    """Capture an empty scene and a reference target, and write the calibration and its report.

    The two recordings are written beside `output`. They are kept even if the calibration fails, and
    never replace those of an earlier run.

    Args:
        config: The set-up to calibrate. Its `[calibration]` table states the reference; a simulated
            bench chooses one if it does not.
        output: The calibration file to write. The report goes beside it, as PNG.
        simulate: Start a simulated bench and use it in place of the configured addresses.
        ask: Called before each capture, with RF off. It returns once the scene is ready. Without
            it, the captures follow each other at once.
        earlier: An earlier calibration file of the same set-up, to report the drift since.
        overwrite: Replace the calibration file and the report if they exist.
        stop: Set it from any thread to abandon the run. Without it, Ctrl-C and SIGTERM do so.
        listener: Called with each event, as for `acquire`.

    Returns:
        The calibration and its files. One that is outside its limits is still written, with
        `passed` false.

    Raises:
        RadarDaqError: No reference is stated, an output exists, `earlier` is unreadable or of
            another set-up, a capture fails or is stopped, or the echoes are clipped or show no
            usable reference.
    """
    _reference(config, simulate)
    with stop_event(stop) as stopping, Bench(config, simulate=simulate) as bench:
        options: dict[str, Any] = {"earlier": earlier, "overwrite": overwrite, "listener": listener}
        return calibrate_bench(bench, config, Path(output), stopping, ask=ask, **options)


def calibrate_bench(
    bench: Bench,
    config: Config,
    output: Path,
    stop: threading.Event,
    *,
    ask: Ask | None = None,
    earlier: PathLike | None = None,
    overwrite: bool = False,
    listener: Listener = ignore,
) -> CalibrationRun:
    """`calibrate` on a bench that is already held."""
    reference = _reference(config, bench.simulator is not None)
    _check_outputs(output, overwrite, earlier)
    old = None if earlier is None else (Path(earlier), read_calibration(earlier))
    still = _for_calibration(config)
    # RF goes off, and faults show before any prompt.
    with bench.prepared(still, stop, listener) as plan:
        header = Header(plan.waveform, "", bench.simulated, instruments=bench.read_backs(plan))
    if old:
        check_fit(old[1], old[0], header, "this configuration")
    # Captures are numbered, so that not even `overwrite` replaces those of an earlier run.
    stems = [output.parent / f"{output.stem}-{scene}" for scene in ("empty", "reference")]
    paths = free_paths(stems, [".h5"])
    scenes = [Scene(), scene_of(reference)] if bench.simulator else [None, None]
    try:
        for index, (request, scene) in enumerate(zip(_requests(reference), scenes, strict=True)):
            if ask and not stop.is_set():
                ask(request)
            with _simulated_scene(bench, config, scene):
                setup = _for_scene(still, request)
                if not stop.is_set():
                    paths[index] = record(bench, setup, paths[index], stop, listener=listener).path
                if stop.is_set():
                    raise RadarDaqError("Stopped, so no calibration was made.")
        return _finish(config, reference, paths, output, old, overwrite, listener)
    except RadarDaqError as error:
        raise RadarDaqError(f"{error}{_kept(paths)}") from error


def calibrate_recordings(
    config: Config,
    empty: PathLike,
    reference: PathLike,
    output: PathLike,
    *,
    earlier: PathLike | None = None,
    overwrite: bool = False,
    listener: Listener = ignore,
) -> CalibrationRun:
    """Calibrate from two existing recordings, and write the calibration and its report.

    Args:
        config: Only its `[calibration]` table is used, which states the reference and limits.
        empty: A recording of the empty scene.
        reference: A recording of the reference target, made with the same settings.
        output: The calibration file to write. The report goes beside it, as PNG.
        earlier: An earlier calibration file of the same set-up, to report the drift since.
        overwrite: Replace the calibration file and the report if they exist.
        listener: Called with each event, a mapping whose "event" is "progress" or "warning".

    Returns:
        The calibration and its files. One that is outside its limits is still written, with
        `passed` false.

    Raises:
        RadarDaqError: No reference is stated, an output exists, a file is unreadable, the set-ups
            differ, or the echoes are clipped or show no usable reference.
    """
    target, output = _reference(config, simulated=False), Path(output)
    _check_outputs(output, overwrite, empty, reference, earlier)
    old = None if earlier is None else (Path(earlier), read_calibration(earlier))
    return _finish(config, target, (Path(empty), Path(reference)), output, old, overwrite, listener)


def _finish(
    config: Config,
    reference: Reference,
    paths: Sequence[Path],
    output: Path,
    earlier: tuple[Path, Calibration] | None,
    overwrite: bool,
    listener: Listener,
) -> CalibrationRun:
    from .._plots import draw_report

    listener(progress("Calibrating", 0, 1))
    with open_recording(paths[0]) as empty, open_recording(paths[1]) as loaded:
        made, echoes = measure(empty, loaded, reference, config.calibration)
        if earlier:
            check_fit(earlier[1], earlier[0], loaded.header, loaded.path)
            drift = drift_since(earlier[1], made)
            notes = drift_notes(drift, made.waveform.bandwidth_hz, config.calibration.limits)
            made = replace(made, drift=drift, notes=(*made.notes, *notes))
    picture = output.with_suffix(".png")
    with (
        new_file(output, overwrite=overwrite) as file_scratch,
        new_file(picture, overwrite=overwrite) as picture_scratch,
    ):
        write_calibration(made, file_scratch)
        draw_report(made, echoes, earlier[1] if earlier else None, output.name, picture_scratch)
    listener(progress("Calibrating", 1, 1))
    for note in made.notes:
        listener(warning(note))
    return CalibrationRun(made, output, picture, *paths)


def _reference(config: Config, simulated: bool) -> Reference:
    section = config.calibration
    if section.reference and section.size_m and section.range_m:
        return Reference(section.reference, section.size_m, section.range_m)
    if simulated:
        return suitable_reference(config)
    raise RadarDaqError(
        "The configuration does not say what the reference target is. Add a [calibration] table "
        'with reference ("sphere", "trihedral" or "plate"), size_m and range_m.'
    )


def _check_outputs(output: Path, overwrite: bool, *inputs: PathLike | None) -> None:
    if output.suffix.lower() == ".png":
        raise RadarDaqError(
            f"{output}: a calibration is HDF5, so name it {output.stem}.h5. Its report is written "
            "beside it."
        )
    sources = tuple(Path(each) for each in inputs if each is not None)
    check_output(output, overwrite=overwrite, inputs=sources)
    check_output(output.with_suffix(".png"), overwrite=overwrite, inputs=sources)


def _for_calibration(config: Config) -> Config:
    """The configuration for a calibration capture: its own pulse count, no scan, no calibration."""
    changes = {"capture.pulses": config.calibration.pulses, "calibration.file": None}
    return config.changed(changes | {"scan": None, "imaging.calibration": None})


def _for_scene(config: Config, request: SceneRequest) -> Config:
    changes: dict[str, Any] = {"capture.notes": f"Calibration: the {request.scene} scene."}
    if request.scene == "empty" and config.calibration.empty_azimuth_deg is not None:
        changes["positioner.azimuth_deg"] = config.calibration.empty_azimuth_deg
    return config.changed(changes)


def _requests(reference: Reference) -> list[SceneRequest]:
    point = {"sphere": "centre", "trihedral": "apex", "plate": "face"}[reference.shape]
    return [
        SceneRequest("empty", "Empty the scene, leaving only the support. Then stand clear."),
        SceneRequest(
            "reference",
            f"Place the {reference.size_m:g} m {reference.shape} with its {point} "
            f"{reference.range_m:g} m from the antenna. Then stand clear.",
        ),
    ]


@contextmanager
def _simulated_scene(bench: Bench, config: Config, scene: Scene | None) -> Iterator[None]:
    """On a simulated bench, put `scene` in place for the block, as an operator would."""
    if not (bench.simulator and scene):
        yield
        return
    bench.simulator.set_scene(scene)
    try:
        yield
    finally:
        bench.simulator.set_scene(simulation_of(config).scene)


def _kept(paths: Sequence[Path]) -> str:
    saved = [str(path) for path in paths if path.exists()]
    return f" What was captured is in {' and '.join(saved)}." if saved else ""
