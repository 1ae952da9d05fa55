"""Running a campaign: each capture in turn, while those before it are imaged."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from .._acquisition import Bench, record
from .._base import Listener, PathLike, RadarDaqError, ignore, progress, stop_event, warning
from .._batch import Imager, Job, Outcome, image_path, write_summary
from .._config import Plan
from .._store import Pulses
from . import _folder
from ._plan import Campaign, Take, load_campaign, takes_of

RETRY_AFTER_S = 1.0


@dataclass(frozen=True)
class CampaignRun:
    """How a campaign stands after a run.

    Attributes:
        taken: Captures that this run took whole.
        already_taken: Those that an earlier run took.
        left: Those not yet tried, where the run was stopped.
        failures: By name, why a capture has no whole recording or no image.
    """

    taken: int
    already_taken: int
    left: int
    failures: dict[str, str]
    summary: Path
    sheet: Path


def run_campaign(
    plan: PathLike,
    output: PathLike,
    *,
    simulate: bool = False,
    ask: Callable[[str], None] | None = None,
    stop: threading.Event | None = None,
    listener: Listener = ignore,
) -> CampaignRun:
    """Take and image the captures of a plan that the folder `output` does not yet hold.

    `ask` is given each prompt, and returns on the operator's word. `stop` is as for `acquire`.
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
        _folder.claimed(folder, takes, simulated=bool(bench.simulator)),
        ThreadPoolExecutor(1, "campaign images") as pool,
    ):
        crew = _Crew(bench, folder, campaign.retries, stop, ask, listener, on_saved)
        images: list[Future[Outcome]] = []
        try:
            for done, take in enumerate(takes):
                listener(progress("Campaign", done, len(takes)))
                if (failure := crew.see_to(take)) is not None:
                    images.append(pool.submit(_image, imager, folder, take, failure, stop))
        except BaseException:
            stop.set()
            raise
        outcomes: list[Outcome] = []
        for image in images:
            listener(progress("Imaging", len(outcomes), len(images)))
            outcomes.append(image.result())
        files = write_summary(
            folder, outcomes, campaign.site or f"Campaign {folder.resolve().name}"
        )
    failures = {each.name: each.message for each in outcomes if each.status == "failed"}
    return CampaignRun(crew.taken, crew.already_taken, len(takes) - len(images), failures, *files)


@dataclass
class _Crew:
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

    def see_to(self, take: Take) -> str | None:
        """Why the capture is not whole, "" if it is, or None if it was not tried."""
        path = _folder.recording_path(self.folder, take)
        if _folder.is_taken(path):
            if _folder.other_settings(path, take):
                self.listener(warning(f"{path} was taken with other settings, and is kept."))
            self.already_taken += 1
            return ""
        self._wait_until(self.started_s + take.interval_s)
        if take.prompt and self.ask and not self.stop.is_set():
            self.bench.transmitter.switch_off()  # it may have been left on, and people may walk
            self.ask(f"{take.name}: {take.prompt}")
        if self.stop.is_set():
            return None
        self.started_s = time.monotonic()
        return self._persist(take, path)

    def _persist(self, take: Take, path: Path) -> str:
        kept: list[Path] = []
        for tries_left in range(self.retries, -1, -1):
            if path.exists():
                kept.append(_folder.set_aside(self.folder, take))
            if not (failure := self._try(take, path)):
                self.taken += 1
                self.listener({"event": "taken", "name": take.name, "path": str(path)})
                return ""
            if self.bench.transmitter.on is not False:
                self.listener(warning(f"{take.name}: {failure}"))
                self.bench.transmitter.switch_off()  # or else nothing may go on
            if self.stop.is_set():
                break
            what_now = "Trying again." if tries_left else "Skipping it."
            self.listener(warning(f"{take.name}: {failure} {what_now}"))
            self._wait_until(time.monotonic() + RETRY_AFTER_S * bool(tries_left))
        _folder.bring_back(kept, self.folder, take)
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
        except RadarDaqError as error:
            return str(error)
        return "" if taken.complete else f"Stopped after {taken.pulses} pulses."

    def _wait_until(self, moment_s: float) -> None:
        start_s = report_s = time.monotonic()
        while (now_s := time.monotonic()) < moment_s and not self.stop.is_set():
            if now_s >= report_s:
                report_s = now_s + 1
                self.listener(progress("Waiting", now_s - start_s, moment_s - start_s))
            time.sleep(min(moment_s - now_s, 0.02))


def _image(
    imager: Imager, folder: Path, take: Take, failure: str, stop: threading.Event
) -> Outcome:
    recording = _folder.recording_path(folder, take).absolute()
    job = Job(recording.name, recording, image_path(recording), None, None, again=False)
    if not recording.exists():
        return job.failed(failure)
    outcome = imager.image(job, stop)
    return replace(outcome, status="failed", message=failure) if failure else outcome
