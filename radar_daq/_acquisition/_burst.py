"""One burst: transmit until the digitizer's memory is full, then download it."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from instruments import Digitizer, LinkError, Segments

from .._base import Listener, RadarDaqError, abandoned, ignore, progress
from .._config import Plan
from ._bench import Bench, stop_quietly
from ._calls import Stopped

RECONNECTS = 3
RECONNECT_FOR_S = 5.0
STALL_MARGIN_S = 30.0  # RF may stay on this much longer than the slowest burst would need

T = TypeVar("T")


@dataclass(frozen=True)
class Burst:
    """The pulses in the digitizer's memory. The caller raises `failure` after saving them."""

    pulses: int
    armed_s: float  # on the monotonic clock
    failure: RadarDaqError | None


def take_burst(
    bench: Bench,
    plan: Plan,
    wanted: int,
    stop: threading.Event,
    listener: Listener,
    on_armed: Callable[[int], None],
) -> Burst:
    """Capture up to `wanted` pulses, with RF on only meanwhile. Setting `stop` ends it early."""
    armed, armed_s, failure = 0, time.monotonic(), None
    # A stop waits for the digitizer only once it may hold pulses.
    unarmed = bench.calls["digitizer"].driver(stop.is_set)
    digitizer = bench.calls["digitizer"].driver(partial(abandoned, stop))
    max_s = 2 * wanted / plan.waveform.prf_hz + 6 * digitizer.timeout_s + STALL_MARGIN_S
    try:
        with bench.transmitter.radiating(stop, max_s, listener) as ended:
            if not stop.is_set():
                armed = _with_reconnect(unarmed, lambda: unarmed.arm(wanted))
                armed_s = time.monotonic()
                on_armed(armed)
                wait_for_burst(digitizer, armed / plan.waveform.prf_hz, ended, listener)
        failure = _lost_reference(bench, plan)
    except (RadarDaqError, LinkError) as error:
        if not armed or isinstance(error, Stopped):
            raise
        failure = error if isinstance(error, RadarDaqError) else RadarDaqError(str(error))
        # With the AWG stopped, a generator whose RF is stuck on radiates almost nothing.
        stop_quietly(bench.awg)
    try:
        held = _with_reconnect(digitizer, digitizer.stop) if armed else 0
    except (LinkError, Stopped):
        if failure:
            raise failure from None
        raise
    if held < armed and not (failure or stop.is_set()):
        failure = no_trigger(held, armed)
    return Burst(held, armed_s, failure)


def wait_for_burst(
    digitizer: Digitizer, duration_s: float, stop: threading.Event, listener: Listener = ignore
) -> None:
    """Return when the burst is full, `stop` is set, or the triggers are long overdue."""
    start_s = time.monotonic()
    timeout_s = 2 * duration_s + digitizer.timeout_s  # enough if every second trigger is missed
    reported_s = 0.0
    while not stop.is_set() and not _with_reconnect(digitizer, digitizer.done):
        waited_s = time.monotonic() - start_s
        if waited_s > timeout_s:
            return
        if waited_s > reported_s + 0.1:
            reported_s = waited_s
            listener(progress("Capturing", min(waited_s, duration_s), duration_s))
        time.sleep(min(0.02, max(duration_s - waited_s, waited_s / 10, 0.001)))


def download(digitizer: Digitizer, pulses: int) -> Iterator[Segments]:
    """Yield the burst's segments. After a broken link, reconnect and resume where it stopped."""
    done = failures = 0
    while done < pulses:
        if failures:
            _reconnect(digitizer)
        try:
            for segments in digitizer.read(done):
                done += len(segments.codes)
                failures = 0
                yield segments
        except LinkError:
            failures += 1
            if failures == RECONNECTS:
                raise
        else:
            if done < pulses:
                raise RadarDaqError(f"The digitizer sent only {done} of its {pulses} segments.")


def no_trigger(held: int, armed: int) -> RadarDaqError:
    what = f"no trigger after {held} of {armed} pulses" if held else "no trigger"
    return RadarDaqError(
        f"The digitizer saw {what}. Check the cable from the AWG's channel 1 sample marker "
        "to the digitizer's trigger input."
    )


def _lost_reference(bench: Bench, plan: Plan) -> RadarDaqError | None:
    if not plan.generator.external_reference:
        return None
    with bench.transmitter.generator() as generator:
        if generator.locked_to_external():
            return None
    return RadarDaqError(
        "The generator lost its external reference, so the last pulses may not be coherent. "
        "Check the 10 MHz cable."
    )


def _with_reconnect(digitizer: Digitizer, ask: Callable[[], T]) -> T:
    """Make a request, and retry once on a new link. The digitizer keeps its burst meanwhile."""
    try:
        return ask()
    except LinkError:
        _reconnect(digitizer)
        return ask()


def _reconnect(digitizer: Digitizer) -> None:
    deadline = time.monotonic() + RECONNECT_FOR_S
    while time.monotonic() < deadline:
        with suppress(LinkError):
            digitizer.connect()
            return
        time.sleep(0.2)
    digitizer.connect()
