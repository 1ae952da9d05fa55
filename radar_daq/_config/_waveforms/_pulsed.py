"""Pulsed linear FM, received at an intermediate frequency, as in Song et al. (2017)."""

# ruff: noqa: I001  # sorting would give each name of a long import a line of its own
import math
from typing import Literal

import numpy as np
from pydantic import Field

from .._toml import Section
from .._units import format_quantity
from ._design import REARM_S, SPEED_OF_LIGHT_M_S, Clock, Design, Period, Window, marker, trigger
from ._design import write_chirp
from ._model import Waveform

_WARM_UP_S = 1e-6  # the amplifier's and receiver's gate markers rise this much early


class Pulsed(Section):
    kind: Literal["pulsed"]
    carrier_hz: float = Field(gt=0, le=1e13)
    bandwidth_hz: float = Field(ge=1e3, le=1e12)
    prf_hz: float = Field(ge=0.01, le=1e6)
    pulse_s: float = Field(gt=0, le=1)
    intermediate_hz: float = Field(312.5e6, gt=0, le=1e12)

    @property
    def timing_unit_s(self) -> float:
        return 1 / self.prf_hz

    def design(self, clock: Clock, window: Window) -> Design:
        period = clock.length(1 / self.prf_hz)
        pulse = round(self.pulse_s * clock.rate_hz)
        pulse_s, period_s = pulse / clock.rate_hz, period / clock.rate_hz
        sent = clock.length_step * math.ceil(pulse / clock.length_step)  # rounded up to the step
        self._check(period_s, sent / clock.rate_hz, window)

        def synthesise() -> Period:
            iq, edge = np.zeros(period, np.complex64), self.bandwidth_hz / clock.rate_hz / 2
            write_chirp(iq[:pulse], -edge, edge)
            early = clock.length(_WARM_UP_S)
            listen = max(clock.length(window.near_s) - early, sent)
            amplifier = marker(period, -early, sent)
            receiver = marker(period, listen, clock.length(window.far_s + pulse_s) + early)
            return iq, [trigger(period), amplifier, np.zeros(period, bool), receiver]

        highest_hz = self.intermediate_hz + self.bandwidth_hz / 2
        return Design(
            Waveform(
                "if",
                self.carrier_hz,
                self.bandwidth_hz,
                1 / period_s,
                sweep_s=pulse_s,
                intermediate_hz=self.intermediate_hz,
            ),
            period,
            synthesise,
            record_from_s=window.near_s,
            record_to_s=window.far_s + pulse_s,
            min_rate_hz=2 * highest_hz,
            default_rate_hz=2.1 * highest_hz,
            channel_counts=(1,),
            figures={"intermediate_hz": self.intermediate_hz},
            warnings=self._doppler_offset(period_s),
        )

    def _check(self, period_s: float, blind_s: float, window: Window) -> None:
        pulse = format_quantity(self.pulse_s, "s")
        if self.pulse_s * self.bandwidth_hz < 16:
            raise ValueError(
                f"waveform.pulse_s = {pulse} is too short to sweep the band. "
                f"Make it at least {format_quantity(16 / self.bandwidth_hz, 's')}."
            )
        if self.intermediate_hz <= self.bandwidth_hz / 2:
            raise ValueError(
                f"waveform.intermediate_hz = {format_quantity(self.intermediate_hz, 'Hz')} would "
                "alias the band about zero. Make it more than half of waveform.bandwidth_hz."
            )
        if window.near_s < blind_s:
            raise ValueError(
                f"capture.near_m = {window.near_m:g}: that echo returns while the {pulse} pulse "
                f"is still going out. Start beyond {blind_s * SPEED_OF_LIGHT_M_S / 2:.1f} m, "
                "or shorten waveform.pulse_s."
            )
        if window.far_s + self.pulse_s > period_s - REARM_S:
            raise ValueError(
                f"capture.far_m = {window.far_m:g}: that echo would alias into the next pulse. "
                "Bring it nearer, or lower waveform.prf_hz."
            )

    def _doppler_offset(self, period_s: float) -> tuple[str, ...]:
        offset_hz = math.remainder(self.intermediate_hz, 1 / period_s)
        if abs(offset_hz) * period_s < 1e-3:
            return ()
        return (
            "waveform.intermediate_hz is no multiple of the PRF: a receiver whose oscillator "
            f"runs on between pulses adds {offset_hz:.1f} Hz to every Doppler.",
        )
