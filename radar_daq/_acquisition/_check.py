"""Checking that the bench is ready, by a dry run of a capture with RF off."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path

from instruments import InstrumentError

from .._base import Listener, RadarDaqError, ignore
from .._config import Config, Plan, format_quantity, make_plan
from ._aliasing import filter_warnings
from ._bench import Bench
from ._burst import download, no_trigger, wait_for_burst
from ._out_of_band import out_of_band_dbc
from ._record import header_of

_SLACK = 0.01  # of a record: so much less of a sweep widens the range response by as much


@dataclass(frozen=True)
class Readiness:
    """What a set-up will resolve and record, and whether the bench is ready for it.

    Attributes:
        figures: Resolution, range window, Doppler span, data volume, the predicted out-of-band
            level and so on, by names that end in their unit.
        instruments: By role, the maker, model and serial number; None where nothing answered.
        problems: Why a capture would fail now.
        warnings: What would not stop a capture, but may spoil it.
    """

    figures: Mapping[str, float]
    instruments: Mapping[str, str | None]
    problems: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def ready(self) -> bool:
        """Whether there are no problems."""
        return not self.problems


def check(
    config: Config,
    *,
    simulate: bool = False,
    transcript: Callable[[str], None] | None = None,
    listener: Listener = ignore,
) -> Readiness:
    """Check that the bench is ready: set it up, and capture one pulse of noise with RF off.

    Args:
        config: The set-up to check.
        simulate: Start a simulated bench and use it in place of the configured addresses.
        transcript: Called with each line that is sent to or received from an instrument.
        listener: Called with a warning before an earlier capture's unsaved pulses are overwritten.

    Returns:
        The set-up's figures. An instrument that is missing or refuses a setting is among its
        `problems`, and is not raised.

    Raises:
        RadarDaqError: The configuration is invalid or lacks an address, or another program holds
            the bench.
    """
    make_plan(config)
    with Bench(config, simulate=simulate, transcript=transcript) as bench:
        return check_bench(bench, config, listener=listener)


def check_bench(
    bench: Bench, config: Config, stop: threading.Event | None = None, listener: Listener = ignore
) -> Readiness:
    """`check` on a bench that is already held."""
    plan = make_plan(config)
    answers: dict[str, str | None] = dict.fromkeys(bench.instruments)
    problems: list[str] = []
    warnings: tuple[str, ...] = ()
    for role in answers:
        try:
            identity = bench.connect(role, stop)
        except InstrumentError as error:
            problems.append(str(error))
        else:
            answers[role] = f"{identity.maker} {identity.model} {identity.serial}".strip()
    if not problems:
        try:
            with bench.prepared(config, stop, listener) as plan:
                warnings = bench.overwritten
                warnings += _dry_run(bench, plan) + _calibration_warnings(bench, plan)
        except RadarDaqError as error:
            problems.append(str(error))
    figures = plan.figures | {"out_of_band_dbc": out_of_band_dbc(plan)}
    warnings = plan.warnings + warnings + filter_warnings(plan)
    return Readiness(figures, answers, tuple(problems), warnings)


def _dry_run(bench: Bench, plan: Plan) -> tuple[str, ...]:
    digitizer, pulses = bench.digitizer, plan.config.capture.pulses
    room = digitizer.arm(pulses)
    digitizer.stop()
    digitizer.arm(1)
    wait_for_burst(digitizer, 1 / plan.waveform.prf_hz, threading.Event())
    if not digitizer.stop():
        raise no_trigger(0, 1)
    first, *_ = download(digitizer, 1)
    warnings = _misplaced_record(plan, first.delay_s[0])
    if room == pulses:
        return warnings
    return (
        *warnings,
        f"The digitizer's memory holds {room} of the {pulses} pulses, so they will be taken in "
        "bursts with gaps between. An image uses one burst.",
    )


def _misplaced_record(plan: Plan, delay_s: float) -> tuple[str, ...]:
    settings = plan.digitizer
    if abs(delay_s - settings.delay_s) * settings.sample_rate_hz <= _SLACK * settings.samples + 1:
        return ()
    return (
        f"The digitizer's record starts {format_quantity(delay_s, 's')} after the trigger, not "
        f"{format_quantity(settings.delay_s, 's')}, so it misses part of the echo. Preset the "
        "digitizer, and check again.",
    )


def _calibration_warnings(bench: Bench, plan: Plan) -> tuple[str, ...]:
    """A calibration that does not fit is only a warning: another can be applied later."""
    if not (name := plan.config.calibration.file):
        return ()
    # Imported late because they load scipy.
    from .._store import check_fit, read_calibration

    path = Path(name)
    try:
        return tuple(check_fit(read_calibration(path), path, header_of(bench, plan), "this set-up"))
    except RadarDaqError as error:
        return (str(error),)
