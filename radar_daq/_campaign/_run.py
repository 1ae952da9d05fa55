"""Running a campaign: each capture in turn, while those before it are imaged."""

import logging
import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from processing import Verdict

from .._acquisition import (
    Bench,
    BenchInUse,
    GeneratorChanged,
    Stopped,
    fetch_on_bench,
    record,
    user_errors,
)
from .._base import (
    Listener,
    PathLike,
    RadarDaqError,
    ignore,
    logged_in,
    progress,
    stop_event,
    warning,
)
from .._batch import ImageJob, Imager, Outcome, count_verdicts, doubts_of, image_path, write_summary
from .._config import Plan
from .._store import Pulses
from . import _folder
from ._plan import Campaign, Take, load_campaign, takes_of

RETRY_AFTER_S = 1.0


@dataclass(frozen=True)
class CampaignRun:
    """How a campaign stands after a run.

    Attributes:
        taken: How many captures this run completed.
        already_taken: How many an earlier run had completed.
        left: How many were not tried, because the run was stopped.
        failures: By the recording's file name, why it is incomplete or has no image.
        summary: The CSV table of the captures.
        sheet: The HTML contact sheet.
        verdicts: How many images are "focused", "doubtful" and "no-target".
        doubtful: By the recording's file name, why its image is doubtful.
    """

    taken: int
    already_taken: int
    left: int
    failures: dict[str, str]
    summary: Path
    sheet: Path
    verdicts: dict[Verdict, int]
    doubtful: dict[str, list[str]]


def run_campaign(
    plan: PathLike,
    output: PathLike,
    *,
    simulate: bool = False,
    ask: Callable[[str], None] | None = None,
    stop: threading.Event | None = None,
    listener: Listener = ignore,
) -> CampaignRun:
    """Take and image those captures of a plan that the output folder does not yet hold.

    Args:
        plan: The campaign's TOML file, which names its configuration.
        output: The campaign's folder. Give the same one again to resume.
        simulate: Start a simulated bench and use it in place of the configured addresses.
        ask: Called with each prompt of the plan, with RF off. It returns once the operator is
            ready. Without it, prompts are skipped.
        stop: Set it from any thread to end the run early. Without it, Ctrl-C and SIGTERM do so.
        listener: Called with the events of `acquire`, and with "taken" after each capture.

    Returns:
        The counts of captures, and the summary's files. A capture that still fails after its
        retries is among the `failures`, and the rest go on.

    Raises:
        RadarDaqError: The plan or its configuration is invalid, the bench or the folder is in use,
            the folder holds other files of the same names, someone else changed the generator, or
            RF could not be confirmed off.
    """
    campaign, config = load_campaign(Path(plan))
    takes = takes_of(campaign, config, plan)
    with (
        stop_event(stop) as stopping,
        Bench(config, simulate=simulate) as bench,
        Imager() as imager,
    ):
        return run_on_bench(
            bench, imager, campaign, takes, Path(output), stopping, ask=ask, listener=listener
        )


def run_on_bench(
    bench: Bench,
    imager: Imager,
    campaign: Campaign,
    takes: Sequence[Take],
    folder: Path,
    stop: threading.Event,
    *,
    ask: Callable[[str], None] | None = None,
    listener: Listener = ignore,
    on_saved: Callable[[Plan, Pulses], None] | None = None,
) -> CampaignRun:
    """`run_campaign` on a bench that is already held."""
    with (
        _folder.locked(folder, takes, simulated=bool(bench.simulator)),
        logged_in(folder / "radar-daq.log"),
        ThreadPoolExecutor(1, "campaign images") as pool,
    ):
        logging.getLogger(__name__).info("A campaign of %d captures has started.", len(takes))
        runner = _TakeRunner(bench, folder, campaign.retries, stop, ask, listener, on_saved)
        images: list[Future[Outcome]] = []
        try:
            runner.fetch_for(takes)
            for done, take in enumerate(takes):
                listener(progress("Campaign", done, len(takes)))
                if (failure := runner.run(take)) is not None:
                    path = runner.rescued.get(take.name) or _folder.recording_path(folder, take)
                    images.append(pool.submit(_image_take, imager, path.absolute(), failure, stop))
        except BaseException:
            stop.set()
            raise
        outcomes: list[Outcome] = []
        for image in images:
            listener(progress("Imaging", len(outcomes), len(images)))
            outcomes.append(image.result())
        title = campaign.site or f"Campaign {folder.resolve().name}"
        files = write_summary(folder, outcomes, title, doubtful_first=campaign.doubtful_first)
    for name in (doubtful := doubts_of(outcomes)):
        listener(warning(f"The image of {name} is doubtful."))
    failures = {each.name: each.message for each in outcomes if each.status == "failed"}
    return CampaignRun(
        runner.taken,
        runner.already_taken,
        len(takes) - len(images),
        failures,
        *files,
        count_verdicts(outcomes),
        doubtful,
    )


@dataclass
class _TakeRunner:
    """Takes the captures of a campaign one at a time, with their waits, prompts and retries."""

    bench: Bench
    folder: Path
    retries: int
    stop: threading.Event
    ask: Callable[[str], None] | None
    listener: Listener
    on_saved: Callable[[Plan, Pulses], None] | None
    taken: int = 0
    already_taken: int = 0
    started_s: float = -math.inf  # of the latest capture
    rescued: dict[str, Path] = field(default_factory=dict)  # by take, where its file went instead

    def fetch_for(self, takes: Sequence[Take]) -> None:
        """Save the burst that an earlier run left in the digitizer, before a take overwrites it."""
        with suppress(RadarDaqError), user_errors():  # the first take reports such a fault
            for role in ("generator", "digitizer"):
                self.bench.connect(role, self.stop)
        for take in takes:
            self._fetch(take)

    def run(self, take: Take) -> str | None:
        """Take a capture if it is missing. Returns its failure, "" if none, or None if untried."""
        path = _folder.recording_path(self.folder, take)
        if _folder.is_taken(path):
            if _folder.settings_changed(path, take):
                self.listener(warning(f"{path} was taken with other settings, and is kept."))
            self.already_taken += 1
            return ""
        self._wait_until(self.started_s + take.interval_s)
        if take.prompt and self.ask and not self.stop.is_set():
            with suppress(Stopped):
                self.bench.switch_off(self.stop)  # the operator may now enter the beam
                self.ask(f"{take.name}: {take.prompt}")
        if self.stop.is_set():
            return None
        self.started_s = time.monotonic()
        return self._record_with_retries(take, path)

    def _record_with_retries(self, take: Take, path: Path) -> str:
        kept: list[Path] = []
        for tries_left in range(self.retries, -1, -1):
            if path.exists():
                kept.append(_folder.move_to_partial(self.folder, take))
            failure = self._try(take, path)
            if failure and self.bench.transmitter.on is False:
                kept += self._fetch(take)
            if not failure or _folder.is_taken(path):
                self.taken += 1
                self.listener({"event": "taken", "name": take.name, "path": str(path)})
                return ""
            if self.bench.transmitter.on is not False:
                self.listener(warning(f"{take.name}: {failure}"))
                self.bench.transmitter.switch_off()  # raises, and ends the campaign, if it fails
            if self.stop.is_set():
                break
            what_now = "Trying again." if tries_left else "Skipping it."
            self.listener(warning(f"{take.name}: {failure} {what_now}"))
            self._wait_until(time.monotonic() + RETRY_AFTER_S * bool(tries_left))
        _folder.restore_largest(kept, self.folder, take)
        return failure

    def _try(self, take: Take, path: Path) -> str:
        try:
            taken = record(
                self.bench,
                take.config,
                path,
                self.stop,
                listener=self.listener,
                on_saved=self.on_saved,
            )
        except (BenchInUse, GeneratorChanged):  # someone else is at the bench
            raise
        except RadarDaqError as error:
            return str(error)
        if taken.path != path:
            self.rescued[take.name] = taken.path
        return "" if taken.complete else f"Stopped after {taken.pulses} pulses."

    def _fetch(self, take: Take) -> list[Path]:
        """Fetch any burst that a try of this take left. Returns what that adds to `partial`."""
        path, note = _folder.recording_path(self.folder, take), self.bench.note
        held = note and note.read()
        if self.stop.is_set() or not held or Path(held.recording).resolve() != path.resolve():
            return []
        if _folder.is_taken(path):
            return []
        self.listener(warning(f"{take.name}: Fetching the pulses that are left in the digitizer."))
        fetched = _folder.partial_path(self.folder, take, "fetched")
        try:
            whole = fetch_on_bench(self.bench, fetched, self.stop, listener=self.listener).complete
        except RadarDaqError as error:
            self.listener(warning(f"{take.name}: {error}"))
            return [fetched]
        if not (whole and fetched.exists()):
            return [fetched]
        moved = [_folder.move_to_partial(self.folder, take)] if path.exists() else []
        fetched.rename(path)
        return moved

    def _wait_until(self, moment_s: float) -> None:
        start_s = report_s = time.monotonic()
        while (now_s := time.monotonic()) < moment_s and not self.stop.is_set():
            if now_s >= report_s:
                report_s = now_s + 1
                self.listener(progress("Waiting", now_s - start_s, moment_s - start_s))
            time.sleep(min(moment_s - now_s, 0.02))


def _image_take(imager: Imager, recording: Path, failure: str, stop: threading.Event) -> Outcome:
    job = ImageJob(recording.name, recording, image_path(recording), None, None, again=False)
    if not recording.exists():
        return job.failed(failure)
    outcome = imager.image(job, stop)
    return replace(outcome, status="failed", message=failure) if failure else outcome
