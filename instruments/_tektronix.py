"""Tektronix 4, 5 and 6 series MSO oscilloscopes with FastFrame."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from ._roles import DigitizerSettings
from ._scope import MAX_AVERAGING_HZ, TRIGGER_LEVEL_V, Metadata, Scope, interleaved

_DIVISIONS = 10
_MIN_SAMPLES = 1000
_ERROR_BITS = 0b111100  # of *ESR?
_STAMP = re.compile(r"(\d\d)\.(\d\d)\.(\d{4})[. ](\d\d):(\d\d)::?(\d\d)(\.\d+)")
_FRAME_NUMBER = re.compile(r"\d+\s*:")


class TektronixMso(Scope):
    family = "a 4, 5 or 6 series MSO"
    models = r"(MSO[456][468]|LPD64)[A-Z]*"
    greeting = ("HEAD 0", "VERB 0")

    def done(self) -> bool:
        return not self._number("ACQ:STATE?")

    def _read_errors(self) -> list[str]:
        return [self._query("ALLE?")] if round(self._number("*ESR?")) & _ERROR_BITS else []

    def _configure(self, settings: DigitizerSettings) -> DigitizerSettings:
        channels, samples = settings.channels, settings.samples
        self._stop_acquisition()
        # DIS:GLO would leave off a channel that is not yet on the screen.
        self._set(*(f"DIS:WAVEV1:CH{n}:STATE {n in channels:d}" for n in {1, 2, 3, 4, *channels}))
        for n in channels:
            scale = f"SCA {self._literal(settings.range_v / _DIVISIONS)}"
            vertical = ("TER 50", "COUP DC", scale, "POS 0", "OFFS 0", "BAN FULL")
            self._set(*(f"CH{n}:{setting}" for setting in vertical))
        # If the minimum record is too long, sample faster: a longer record would miss triggers.
        min_hz = settings.sample_rate_hz * max((_MIN_SAMPLES - 1) / max(samples - 1, 1), 1)
        self._set(
            "TRIG:A:TYP EDGE",
            "TRIG:A:EDGE:SOU AUX",
            "TRIG:A:EDGE:SLO RIS",
            f"TRIG:AUXL {TRIGGER_LEVEL_V}",
            "TRIG:A:MOD NORM",
            f"ACQ:MOD {'HIR' if settings.averaging and min_hz <= MAX_AVERAGING_HZ else 'SAM'}",
            "ACQ:STOPA SEQ",
            "HOR:MOD MAN",
            "HOR:FAST:STATE ON",
            "HOR:FAST:COUN 2",
            "HOR:FAST:SUMF:STATE OFF",  # or the last frame is the mean of the others
        )
        self._choose_rate("HOR:MOD:SAMPLER", min_hz)
        self._set(f"HOR:MOD:RECO {self._literal(max(samples, _MIN_SAMPLES))}")
        rate_hz, samples = self._number("HOR:MOD:SAMPLER?"), round(self._number("HOR:MOD:RECO?"))
        half_s = samples / rate_hz / 2  # the scope's delay refers to the middle of the record
        self._set("HOR:DEL:MOD ON", f"HOR:DEL:TIM {self._literal(settings.delay_s + half_s)}")
        return DigitizerSettings(
            channels,
            rate_hz,
            samples,
            self._number("HOR:DEL:TIM?") - half_s,
            min(self._number(f"CH{n}:SCA?") for n in channels) * _DIVISIONS,
            self._query("ACQ:MOD?").upper().startswith("HIR"),
        )

    def _set_segment_count(self, segments: int) -> int:
        self._stop_acquisition()
        frames = min(segments, self._number("HOR:FAST:MAXFR?"))
        self._set(f"HOR:FAST:COUN {self._literal(frames)}")
        return round(self._number("HOR:FAST:COUN?"))

    def _start_acquisition(self) -> None:
        self._set("CLEAR")  # so that a burst without triggers cannot return old data
        self._send("ACQ:STATE RUN")  # *OPC? would now wait for the whole burst
        self._check_errors("ACQ:STATE RUN")

    def _is_armed(self) -> bool:
        return not self._query("TRIG:STATE?").upper().startswith("ARM")  # ARMED: pre-trigger fill

    def _stop_acquisition(self) -> None:
        self._set("ACQ:STATE STOP")

    def _acquired_count(self) -> int:
        return round(self._number("ACQ:NUMFRAMESACQ?"))

    def _read_metadata(self, acquired: int) -> Metadata:
        self._set("DAT:ENC SRI", "DAT:WID 2", "DAT:STAR 1", f"DAT:STOP {self._settings.samples}")
        scales_v, offsets_v = [], []
        for n in self._settings.channels:
            self._set(f"DAT:SOU CH{n}")
            scale_v, code, zero_v = (self._number(f"WFMO:{s}?") for s in ("YMU", "YOF", "YZE"))
            scales_v.append(scale_v)
            offsets_v.append(zero_v - code * scale_v)
        step_s, trigger_point = self._number("WFMO:XIN?"), self._number("WFMO:PT_O?")
        zeros = _FRAME_NUMBER.sub(" ", self._query("HOR:FAST:XZE:ALL?"))
        zeros_s = np.array([self._parse_number(each) for each in re.findall(r'[^\s,;"]+', zeros)])
        clock_s, time_s = self._time_stamps()
        return Metadata(
            step_s,
            tuple(scales_v),
            tuple(offsets_v),
            time_s[:acquired],
            zeros_s[:acquired] - trigger_point * step_s,
            clock_s,
        )

    def _time_stamps(self) -> tuple[float, NDArray[np.float64]]:
        """Return the first trigger's POSIX time, and each trigger's time after it, in seconds.

        Whole seconds and fractions are subtracted separately, because a float cannot hold a date
        to the picosecond.
        """
        reply, stamps_s = self._query("HOR:FAST:TIMES:ALL?"), []
        try:
            for *fields, fraction in _STAMP.findall(reply):
                day, month, year, hour, minute, second = map(int, fields)
                moment = datetime(year, month, day, hour, minute, second, tzinfo=UTC)
                stamps_s.append((moment.timestamp(), float(fraction)))
            return sum(stamps_s[0]), (np.array(stamps_s) - stamps_s[0]).sum(axis=1)
        except (ValueError, IndexError):
            raise self._bad_reply(reply) from None

    def _read_codes(self, first: int, stop: int, step: int) -> Iterator[NDArray[np.int16]]:
        channels, samples = self._settings.channels, self._settings.samples
        for start in range(first, stop, step):
            end = min(start + step, stop)
            codes = np.empty((len(channels), end - start, samples), "<i2")
            for channel, frames in zip(channels, codes, strict=True):
                self._send(f"DAT:SOU CH{channel};FRAMESTAR {start + 1};FRAMESTOP {end};:CURV?")
                self._read_blocks(frames)
            yield interleaved(codes)
