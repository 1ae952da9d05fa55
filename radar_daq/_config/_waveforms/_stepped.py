"""Stepped frequency, as in Berizzi et al. (2004). One sweep of all the steps counts as a pulse."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
from typing import Literal

import numpy as np
from pydantic import Field

from .._toml import Section
from .._units import format_quantity
from ._design import REARM_S, SPEED_OF_LIGHT_M_S, Clock, Design, Period, Window, trigger
from ._design import write_chirp
from ._model import Waveform


class Stepped(Section):
    kind: Literal["stepped"]
    start_hz: float = Field(gt=0, le=1e13)
    step_hz: float = Field(ge=1, le=1e11)
    steps: int = Field(ge=2, le=65536)
    step_rate_hz: float = Field(ge=0.01, le=1e7)

    @property
    def carrier_hz(self) -> float:
        return self.start_hz + self.steps // 2 * self.step_hz

    @property
    def bandwidth_hz(self) -> float:
        return self.steps * self.step_hz

    @property
    def prf_hz(self) -> float:
        return self.step_rate_hz / self.steps

    @property
    def timing_unit_s(self) -> float:
        return 1 / self.step_rate_hz

    def design(self, clock: Clock, window: Window) -> Design:
        step = clock.length(1 / self.step_rate_hz)
        step_s, period = step / clock.rate_hz, step * self.steps
        sweep_s = period / clock.rate_hz
        settled_s = step_s - window.far_s - REARM_S
        unambiguous_m = SPEED_OF_LIGHT_M_S / (2 * self.step_hz)
        if settled_s < step_s / 10:
            raise ValueError(
                f"waveform.step_rate_hz = {format_quantity(self.step_rate_hz, 'Hz')}: a step is "
                f"over before the echo from {window.far_m:g} m can be sampled. Keep it below "
                f"{format_quantity(0.9 / (window.far_s + REARM_S), 'Hz', 3)}."
            )
        if window.far_m - window.near_m > unambiguous_m * 1.001:
            raise ValueError(
                f"capture.near_m to far_m spans {window.far_m - window.near_m:g} m, but ranges "
                f"alias every {unambiguous_m:.4g} m. Narrow it, or lower waveform.step_hz."
            )

        def synthesise() -> Period:
            cycles_per_sample = (
                (np.arange(self.steps) - self.steps // 2) * self.step_hz / clock.rate_hz
            )
            at_start = step * (np.cumsum(cycles_per_sample) - cycles_per_sample)
            iq = np.empty((self.steps, step), np.complex64)
            for row, frequency, cycles in zip(iq, cycles_per_sample, at_start, strict=True):
                write_chirp(row, frequency, frequency, cycles)
            return iq.ravel(), [trigger(period)]

        return Design(
            Waveform(
                "steps",
                self.carrier_hz,
                self.bandwidth_hz,
                1 / sweep_s,
                sweep_s=sweep_s,
                steps=self.steps,
            ),
            period,
            synthesise,
            record_from_s=window.far_s,
            record_to_s=sweep_s - REARM_S,
            min_rate_hz=6 / settled_s,
            default_rate_hz=20 / settled_s,
            channel_counts=(2,),
            figures={"unambiguous_range_m": unambiguous_m},
        )
