"""Is the bench ready? A rehearsal of a capture, with RF off throughout."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from instruments import InstrumentError

from .._base import RadarDaqError
from .._config import Config, Plan, make_plan
from ._bench import Bench
from ._burst import download, no_trigger, wait_for_burst
from ._record import header_of


@dataclass(frozen=True)
class Readiness:
    """What a set-up will do, and what stands in its way.

    Attributes:
        figures: Resolution, range window, Doppler span, data volume and so on, by name with unit.
        instruments: By role, who answered; None where nobody did.
        problems: Why a capture would fail now.
    """

    figures: Mapping[str, float]
    instruments: Mapping[str, str | None]
    problems: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def ready(self) -> bool:
        return not self.problems


def check(
    config: Config, *, simulate: bool = False, transcript: Callable[[str], None] | None = None
) -> Readiness:
    """Set the bench up and take one segment of noise. `transcript` gets each line of traffic."""
    make_plan(config)
    with Bench(config, simulate=simulate, transcript=transcript) as bench:
        return check_bench(bench, config)


def check_bench(bench: Bench, config: Config) -> Readiness:
    """`check` on a bench that is already held."""
    plan = make_plan(config)
    answers: dict[str, str | None] = dict.fromkeys(bench.instruments)
    problems: list[str] = []
    doubts: tuple[str, ...] = ()
    for role in answers:
        try:
            identity = bench.connect(role)
        except InstrumentError as error:
            problems.append(str(error))
        else:
            answers[role] = f"{identity.maker} {identity.model} {identity.serial}".strip()
    if not problems:
        try:
            with bench.prepared(config) as plan:
                doubts = _rehearse(bench, plan) + _calibration_doubts(bench, plan)
        except RadarDaqError as error:
            problems.append(str(error))
    return Readiness(plan.figures, answers, tuple(problems), plan.warnings + doubts)


def _rehearse(bench: Bench, plan: Plan) -> tuple[str, ...]:
    digitizer, pulses = bench.digitizer, plan.config.capture.pulses
    room = digitizer.arm(pulses)
    digitizer.stop()
    digitizer.arm(1)
    wait_for_burst(digitizer, 1 / plan.waveform.prf_hz, threading.Event())
    if not digitizer.stop():
        raise no_trigger(0, 1)
    list(download(digitizer, 1))
    if room == pulses:
        return ()
    return (
        f"The digitizer's memory holds {room} of the {pulses} pulses, so they will be taken in "
        "bursts with gaps between. An image uses one burst.",
    )


def _calibration_doubts(bench: Bench, plan: Plan) -> tuple[str, ...]:
    """No reason to refuse a capture, for the raw data can be given another calibration later."""
    if not (name := plan.config.calibration.file):
        return ()
    # Imported late because they load scipy.
    from .._store import check_fit, read_calibration

    path = Path(name)
    try:
        return tuple(check_fit(read_calibration(path), path, header_of(bench, plan), "this set-up"))
    except RadarDaqError as error:
        return (str(error),)
