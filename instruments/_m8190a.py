"""Keysight M8190A in its 14-bit mode: I on channel 1, Q on channel 2."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ._roles import Awg, AwgSettings
from ._scpi import ScpiDriver

_CHANNELS = (1, 2)
_FULL_SCALE = 8191
_CHUNK_SAMPLES = 523_200  # a multiple of the length step
_MAX_DIRECT_V = 0.7  # above this the output goes through the DC amplifier
_MARKER_V = 1.5


class M8190a(ScpiDriver, Awg):
    """The markers are, in order: channel 1 sample and sync, channel 2 sample and sync."""

    title = "AWG"
    family = "an M8190A"
    models = "M8190A"
    length_step = 48
    sample_rates_hz = (125e6, 8e9)

    def configure(self, settings: AwgSettings) -> AwgSettings:
        rate, amplitude = map(self._literal, (settings.sample_rate_hz, settings.amplitude_v))
        route = "DAC" if settings.amplitude_v <= _MAX_DIRECT_V else "DC"
        external = (":ROSC:FREQ 10e6", ":ROSC:SOUR EXT")
        self.stop()
        self._set(
            *(external if settings.external_reference else [":ROSC:SOUR INT"]),
            ":FREQ:RAST:SOUR INT",
            # Sample rate and DAC width limit each other, so set both in one message.
            f":FREQ:RAST {rate};:TRAC1:DWID WPR;:TRAC2:DWID WPR",
            ":INST:COUP:STAT ON",
        )
        for n in _CHANNELS:
            self._set(
                f":FUNC{n}:MODE ARB",
                f":INIT:CONT{n} ON;GATE{n} OFF",
                f":OUTP{n}:ROUT {route};:VOLT{n}:AMPL {amplitude}",
                f":VOLT{n}:OFFS 0",
                f":{route}{n}:FORM NRZ",  # RZ halves the level, and doublet suppresses baseband
                *(f":MARK{n}:{kind}:VOLT:HIGH {_MARKER_V};LOW 0" for kind in ("SAMP", "SYNC")),
            )
        return AwgSettings(
            self._number(":FREQ:RAST?"),
            self._number(":VOLT1:AMPL?"),
            self._query(":ROSC:SOUR?").upper().startswith("EXT"),
        )

    def load(self, iq: NDArray[np.complex64], markers: Sequence[NDArray[np.bool_]]) -> None:
        if len(markers) > 4 or any(marker.shape != iq.shape for marker in markers):
            raise self._error("takes up to four markers, each as long as the waveform.")
        if not all(np.abs(part).max(initial=0) <= 1 + 1e-6 for part in (iq.real, iq.imag)):
            raise self._error("takes I and Q between -1 and 1.")
        self._set(":ABOR1", ":ABOR2")
        for n, part in zip(_CHANNELS, (iq.real, iq.imag), strict=True):
            self._set(f":TRAC{n}:DEL:ALL", f":TRAC{n}:DEF 1,{len(iq)}")
            for start in range(0, len(iq), _CHUNK_SAMPLES):
                chunk = slice(start, start + _CHUNK_SAMPLES)
                words = np.rint(part[chunk] * _FULL_SCALE).astype(np.int16) << 2
                for bit, marker in enumerate(markers[2 * n - 2 : 2 * n]):
                    words |= marker[chunk].astype(np.int16) << bit
                self._send(f":TRAC{n}:DATA 1,{start},", words.astype("<i2").tobytes())
                self._check_errors(self._last_command)
            self._set(f":TRAC{n}:SEL 1")

    def start(self) -> None:
        self._set(":OUTP1 ON", ":OUTP2 ON", ":INIT:IMM1")
        if self._number(":STAT:OPER:RUN:COND?") != 3:
            raise self._error("did not start to play on both channels.")

    def stop(self) -> None:
        self._set(":ABOR1", ":ABOR2", ":OUTP1 OFF", ":OUTP2 OFF")
