"""A whole capture as a stream of pulses: burst after burst, and angle after angle in a scan."""

import math
import threading
from collections.abc import Generator, Iterator

import numpy as np

from instruments import Segments

from .._base import Listener, ignore, warning
from .._config import Plan
from .._store import Pulses
from ._bench import Bench
from ._burst import Burst, download, take_burst


def capture(
    bench: Bench, plan: Plan, stop: threading.Event, listener: Listener = ignore
) -> Generator[Pulses, None, None]:
    """Yield the pulses of a capture on a prepared bench, a block at a time.

    Setting `stop` during a burst ends the burst, and its pulses are still downloaded. Setting it
    during a download abandons the rest of that burst.
    """
    section = plan.config.capture
    timeline = _Timeline(plan.waveform.prf_hz)
    for angle_rad in _positions(bench, plan, stop):
        left = section.pulses
        while left and not stop.is_set():
            burst = take_burst(bench, plan, min(left, section.burst_pulses or left), stop, listener)
            if burst.failure and burst.pulses:
                listener(warning(f"{burst.failure} Saving what was captured."))
            elif burst.cut_short and burst.pulses:
                listener(
                    warning(f"Stopped, and RF is off. Wait for {burst.pulses} pulses to save.")
                )
            unread = burst.pulses
            try:
                for segments in download(bench.digitizer, burst.pulses):
                    unread -= len(segments.codes)
                    yield timeline.place(segments, burst, angle_rad)
                    if stop.is_set() and unread and not burst.cut_short:
                        listener(warning(f"Stopped with {unread} pulses not yet downloaded."))
                        break
            finally:
                # The failure may say that RF is still on, so it takes priority over other errors.
                if burst.failure:
                    raise burst.failure
            left -= burst.pulses


def _positions(bench: Bench, plan: Plan, stop: threading.Event) -> Iterator[float | None]:
    """Move the positioner to each angle in turn. In a scan, yields the angle read back."""
    positioner, scan = plan.config.positioner, plan.config.scan
    if positioner is None or (scan is None and positioner.azimuth_deg is None):
        yield None
        return
    for goal_deg in scan.angles_deg if scan else [positioner.azimuth_deg or 0.0]:
        azimuth_deg, _ = bench.point(
            goal_deg, positioner.elevation_deg, stop, positioner.settling_s
        )
        if stop.is_set():
            return
        yield math.radians(azimuth_deg) if scan else None


class _Timeline:
    """Puts bursts on one time axis, by the digitizer's clock if it has one, else the computer's."""

    def __init__(self, prf_hz: float) -> None:
        self._gap_s = 2 / prf_hz
        self._burst: Burst | None = None
        self._index = -1
        self._origin_s = self._start_s = self._last_s = 0.0

    def place(self, segments: Segments, burst: Burst, angle_rad: float | None) -> Pulses:
        if burst is not self._burst:
            clock_s = burst.armed_s if segments.burst_clock_s is None else segments.burst_clock_s
            if self._burst is None:
                self._origin_s = clock_s
            else:
                # Simulated time may have run ahead of the clock.
                self._start_s = max(clock_s - self._origin_s, self._last_s + self._gap_s)
            self._burst, self._index = burst, self._index + 1
        time_s = self._start_s + segments.time_s
        self._last_s = float(time_s[-1])
        count, _, channels = segments.codes.shape
        return Pulses(
            segments.codes[:, :, 0] if channels == 1 else segments.codes,
            time_s,
            segments.volts_per_code,
            segments.offset_v,
            delay_s=segments.delay_s,
            burst=np.full(count, self._index, np.int32),
            clipped=segments.clipped,
            angle_rad=None if angle_rad is None else np.full(count, angle_rad),
        )
