"""A whole capture: burst after burst, and angle after angle in a scan."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Protocol

import numpy as np

from instruments import Digitizer, Segments

from .._base import Listener, RadarDaqError, abandoned, ignore, warning
from .._config import Plan
from .._store import Pulses
from ._bench import Bench
from ._burst import Burst, download, take_burst
from ._held import Place


class Receiver(Protocol):
    """Takes the pulses of a capture."""

    def armed(self, place: Place, pulses: int) -> None:
        """The digitizer has begun a burst of up to `pulses`."""

    def take(self, place: Place, burst: Burst, blocks: Iterator[Pulses]) -> None:
        """Download the burst. The digitizer may overwrite it once this returns."""


def capture(
    bench: Bench, plan: Plan, stop: threading.Event, receiver: Receiver, listener: Listener = ignore
) -> None:
    """Take a capture on a prepared bench.

    Setting `stop` ends the burst under way, and all of its pulses are still downloaded. Abandoning
    it raises `Stopped`.
    """
    section, place = plan.config.capture, Place()
    digitizer = bench.calls["digitizer"].driver(partial(abandoned, stop))
    for angle_rad in _positions(bench, plan, stop):
        left = section.pulses
        while left and not stop.is_set():
            place = replace(place, angle_rad=angle_rad, armed_s=time.monotonic())
            wanted = min(left, section.burst_pulses or left)
            burst = take_burst(bench, plan, wanted, stop, listener, partial(receiver.armed, place))
            if burst.failure and burst.pulses:
                listener(warning(f"{burst.failure} Saving what was captured."))
            place = replace(place, armed_s=burst.armed_s)
            blocks = Blocks(digitizer, burst.pulses, place, plan.waveform.prf_hz)
            try:
                receiver.take(place, burst, iter(blocks))
            except BaseException as error:
                if not burst.failure:
                    raise
                # The failure may say that RF is still on, so it comes before any other error.
                raise RadarDaqError(f"{burst.failure} {error}") from error
            if burst.failure:
                raise burst.failure
            place, left = blocks.next_place, left - burst.pulses


def look(bench: Bench, plan: Plan, stop: threading.Event, show: Callable[[Pulses], None]) -> None:
    """Take a capture, and pass its pulses to `show` without keeping them."""

    class Display:
        def armed(self, place: Place, pulses: int) -> None:
            pass

        def take(self, place: Place, burst: Burst, blocks: Iterator[Pulses]) -> None:
            for block in blocks:
                show(block)

    capture(bench, plan, stop, Display())


def _positions(bench: Bench, plan: Plan, stop: threading.Event) -> Iterator[float | None]:
    """Move the positioner to each angle in turn. In a scan, yields the angle read back."""
    positioner, scan = plan.config.positioner, plan.config.scan
    if positioner is None or (scan is None and positioner.azimuth_deg is None):
        yield None
        return
    for goal_deg in scan.angles_deg if scan else [positioner.azimuth_deg or 0.0]:
        if stop.is_set():
            return
        azimuth_deg, _ = bench.point(
            goal_deg, positioner.elevation_deg, stop, positioner.settling_s
        )
        yield math.radians(azimuth_deg) if scan else None


class Blocks:
    """The download of a burst, on its capture's time axis.

    Bursts are timed by the digitizer's clock if it has one, else by the computer's.
    """

    def __init__(self, digitizer: Digitizer, pulses: int, place: Place, prf_hz: float) -> None:
        self._digitizer, self._pulses, self._place = digitizer, pulses, place
        self._gap_s = 2 / prf_hz
        self.next_place = place  # for the burst after this one, once this has been downloaded

    def __iter__(self) -> Iterator[Pulses]:
        return map(self._placed, download(self._digitizer, self._pulses))

    def _placed(self, segments: Segments) -> Pulses:
        place = self._place
        clock_s = place.armed_s if segments.burst_clock_s is None else segments.burst_clock_s
        origin_s = clock_s if place.origin_s is None else place.origin_s
        # Simulated time may have run ahead of the clock.
        time_s = max(clock_s - origin_s, place.earliest_s) + segments.time_s
        self.next_place = Place(
            place.index + 1,
            place.first_pulse + self._pulses,
            origin_s=origin_s,
            earliest_s=float(time_s[-1]) + self._gap_s,
        )
        count, _, channels = segments.codes.shape
        return Pulses(
            segments.codes[:, :, 0] if channels == 1 else segments.codes,
            time_s,
            segments.volts_per_code,
            segments.offset_v,
            delay_s=segments.delay_s,
            burst=np.full(count, place.index, np.int32),
            clipped=segments.clipped,
            angle_rad=None if place.angle_rad is None else np.full(count, place.angle_rad),
        )
