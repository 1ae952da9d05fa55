"""Linear FM, continuous wave: a rising ramp, then a flyback while the receiver settles."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
from typing import Literal

import numpy as np
from pydantic import Field

from .._toml import Section
from .._units import format_quantity
from ._design import REARM_S, SPEED_OF_LIGHT_M_S, Clock, Design, Period, Window, trigger
from ._design import write_chirp
from ._model import Waveform


class Lfmcw(Section):
    kind: Literal["lfmcw"]
    carrier_hz: float = Field(gt=0, le=1e13)
    bandwidth_hz: float = Field(ge=1e3, le=1e12)
    prf_hz: float = Field(ge=0.01, le=1e6)
    settling_s: float = Field(ge=0, le=100)

    @property
    def timing_unit_s(self) -> float:
        """The duration that must come to a whole number of the AWG's length steps."""
        return 1 / self.prf_hz

    def design(self, clock: Clock, window: Window) -> Design:
        period = clock.length(1 / self.prf_hz)
        ramp = period - round(self.settling_s * clock.rate_hz)
        ramp_s, period_s = ramp / clock.rate_hz, period / clock.rate_hz
        if ramp_s < period_s / 10:
            raise ValueError(
                f"waveform.settling_s = {format_quantity(self.settling_s, 's')} leaves no ramp in "
                f"a period of {format_quantity(period_s, 's')}. Shorten it, or lower "
                "waveform.prf_hz."
            )
        if window.far_s > ramp_s / 4:
            raise ValueError(
                f"capture.far_m = {window.far_m:g}: that echo would miss over a quarter of the "
                f"ramp. Keep within {ramp_s * SPEED_OF_LIGHT_M_S / 8:.0f} m, or lower "
                "waveform.prf_hz."
            )
        slope_hz_s = self.bandwidth_hz / ramp_s
        beat_hz = slope_hz_s * window.far_s

        def synthesise() -> Period:
            # Ramp and flyback are each symmetric about 0 Hz, so the phase is continuous.
            iq, edge = np.empty(period, np.complex64), self.bandwidth_hz / clock.rate_hz / 2
            write_chirp(iq[:ramp], -edge, edge)
            write_chirp(iq[ramp:], edge, -edge)
            return iq, [trigger(period)]

        return Design(
            Waveform("beat", self.carrier_hz, self.bandwidth_hz, 1 / period_s, sweep_s=ramp_s),
            period,
            synthesise,
            record_from_s=window.far_s,
            record_to_s=min(ramp_s, period_s - REARM_S),
            min_rate_hz=2 * beat_hz,
            default_rate_hz=max(2.5 * beat_hz, 256 / ramp_s),
            channel_counts=(1, 2),
            figures={"near_beat_hz": slope_hz_s * window.near_s, "far_beat_hz": beat_hz},
        )
