"""The live display of range profiles. It uses few pulses, so as not to slow a capture."""

import math
from collections import deque
from contextlib import suppress
from dataclasses import replace

import numpy as np

from processing import max_pool, peak_db, range_profiles, relative_power

from .._config import Plan
from .._plots import decibels, profiles_view
from .._store import Floats, Profiles, Pulses, block_history
from ._raster import raster
from ._replies import EchoView

_ROWS, _COLUMNS = 128, 512
_SAMPLES_PER_CAPTURE = 4_000_000


class Echoes:
    """One thread adds pulses, and any may read `view`."""

    def __init__(self) -> None:
        self.view: EchoView | None = None
        self._plan: Plan | None = None
        self._rows: deque[tuple[float, Floats]] = deque(maxlen=_ROWS)
        self._seen = 0

    def add(self, plan: Plan, block: Pulses) -> None:
        """Show evenly spaced pulses of a capture's next block. A new plan clears the display."""
        self._begin(plan)
        rows = min(_ROWS, max(_SAMPLES_PER_CAPTURE // block.samples[0].size, 16))
        stride = math.ceil(plan.pulses / rows)
        if (first := -self._seen % stride) < len(block.samples):
            self._show(plan, block, slice(first, None, stride))
        self._seen += len(block.samples)

    def add_look(self, plan: Plan, block: Pulses, time_s: float) -> None:
        """Show one look of a preview. The oldest scroll away."""
        self._begin(plan)
        self._show(plan, replace(block, time_s=block.time_s + time_s), slice(1))

    def _begin(self, plan: Plan) -> None:
        if plan is not self._plan:
            self._plan, self._seen = plan, 0
            self._rows.clear()

    def _show(self, plan: Plan, block: Pulses, pulses: slice) -> None:
        few = block.select(pulses)
        # A failure to display must not end the capture.
        with suppress(Exception):
            profiles, range_m = range_profiles(block_history(few, plan.waveform))
            power, range_m = max_pool(relative_power(profiles), range_m, 1, _COLUMNS)
            self._rows.extend(zip(few.time_s, decibels(power) + peak_db(profiles), strict=True))
            time_s, power_db = map(np.array, zip(*self._rows, strict=True))
            self.view = EchoView(
                **raster(profiles_view(Profiles(power_db, time_s, range_m))),
                adc_level=_level(plan, block),
                clipped=bool(block.clipped is not None and block.clipped.any()),
            )


def _level(plan: Plan, block: Pulses) -> float:
    code = max(int(block.samples.max()), -int(block.samples.min()))
    return min(code * max(block.volts_per_code) / (plan.digitizer.range_v / 2), 1.0)
