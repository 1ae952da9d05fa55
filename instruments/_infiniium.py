"""Keysight Infiniium oscilloscopes in segmented mode. InfiniiVision has other commands."""

import time
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ._roles import DigitizerSettings, LinkError
from ._scope import MAX_AVERAGING_HZ, TRIGGER_LEVEL_V, Metadata, Scope, interleaved

_MAX_BLOCK_BYTES = 999_999_999
_MAX_BUFFER_BYTES = 1 << 24
_DIVISIONS = 10
_MIN_SEGMENTS = 2
_WORD = 2  # the preamble's code for 16-bit samples


class Infiniium(Scope):
    family = "an Infiniium"
    models = r"(DSO|MSO|DSA)([SVZ9]|-?X ?9)\d+\w*|[EMU]XR\d+\w*"
    greeting = (":SYST:HEAD OFF",)
    error_query = ":SYST:ERR? STR"

    _full = False  # remembered here, because reading :ADER? clears it
    _processed = False  # likewise for :PDER?
    _has_lists = True
    _queries_per_message = 64
    _points = _segments = 0  # in the scope's memory; may be more than were asked for

    def done(self) -> bool:
        self._full = self._full or bool(self._number(":ADER?"))
        return self._full

    def _configure(self, settings: DigitizerSettings) -> DigitizerSettings:
        channels = settings.channels
        self._set(":STOP", *(f":CHAN{n}:DISP OFF" for n in range(1, 5) if n not in channels))
        for n in channels:
            span = self._literal(settings.range_v)
            self._set(*(f":CHAN{n}:{s}" for s in ("DISP ON", "INP DC50", f"RANG {span}", "OFFS 0")))
            self._send(f":CHAN{n}:BWL OFF")  # unchecked: a model without the limit refuses this
        averaging = settings.averaging and settings.sample_rate_hz <= MAX_AVERAGING_HZ
        self._set(
            ":TRIG:MODE EDGE",
            ":TRIG:EDGE:SOUR AUX",
            ":TRIG:EDGE:SLOP POS",
            f":TRIG:LEV AUX,{TRIGGER_LEVEL_V}",
            ":TRIG:SWE TRIG",
            ":ACQ:AVER OFF",
            f":ACQ:MODE {'SEGH' if averaging else 'SEGM'}",
            ":ACQ:BAND AUTO",
            ":ACQ:INT OFF",
            f":ACQ:SEGM:COUN {_MIN_SEGMENTS}",  # frees memory for a longer record
            f":ACQ:POIN {self._literal(settings.samples)}",
        )
        self._choose_rate(":ACQ:SRAT", settings.sample_rate_hz)
        # The position places the screen, so the screen must be as long as the record.
        record_s = self._number(":ACQ:POIN?") / self._number(":ACQ:SRAT?")
        self._set(
            f":TIM:SCAL {self._literal(record_s / _DIVISIONS)}",
            ":TIM:REF LEFT",
            f":TIM:POS {self._literal(settings.delay_s)}",
        )
        return DigitizerSettings(
            channels,
            self._number(":ACQ:SRAT?"),
            round(self._number(":ACQ:POIN?")),
            self._number(":TIM:POS?"),
            min(self._number(f":CHAN{n}:RANG?") for n in channels),
            self._query(":ACQ:MODE?").upper().startswith("SEGH"),
        )

    def _set_segment_count(self, segments: int) -> int:
        """Firmware either lowers too large a count or ignores it. If ignored, retry with fewer."""
        self._set(":STOP", f":ACQ:SEGM:COUN {_MIN_SEGMENTS}")
        while True:
            self._send(f":ACQ:SEGM:COUN {self._literal(segments)}")
            chosen = round(self._number(":ACQ:SEGM:COUN?"))
            if chosen > _MIN_SEGMENTS or segments <= _MIN_SEGMENTS:
                return chosen
            segments = segments * 19 // 20

    def _start_acquisition(self) -> None:
        self._set(":CDIS")  # so that a burst without triggers cannot return old data
        for register in (":AER?", ":ADER?", ":PDER?"):
            self._query(register)  # reading clears it
        self._full = self._processed = False
        self._send(":SING")  # :DIG would block all commands until a trigger came
        self._check_errors(":SING")

    def _is_armed(self) -> bool:
        return bool(self._number(":AER?")) or self.done()

    def _stop_acquisition(self) -> None:
        """An MXR reports a full burst before it has processed it, so wait for that too."""
        deadline = time.monotonic() + self.timeout_s
        while self._full and not self._processed and time.monotonic() < deadline:
            self._processed = bool(self._number(":PDER?"))
            time.sleep(0 if self._processed else 0.002)
        self._set(":STOP")

    def _acquired_count(self) -> int:
        return round(self._number(":WAV:SEGM:COUN?"))

    def _read_metadata(self, acquired: int) -> Metadata:
        source = f":WAV:SOUR CHAN{self._settings.channels[0]}"
        self._set(
            ":WAV:FORM ASC", source, ":WAV:STR OFF", ":WAV:SEGM:ALL OFF"
        )  # lists come as text
        self._segments = acquired
        time_s = self._for_each_segment("TTAG", ":WAV:SEGM:TTAG?")
        origins_s = self._for_each_segment("RELX", ":WAV:XOR?")
        self._set(":WAV:FORM WORD", ":WAV:BYT LSBF")
        preambles = np.array([self._preamble(n) for n in self._settings.channels])
        _, _, points, _, step_s, _, x_reference, step_v, origin_v, y_reference = preambles.T
        self._points = int(points[0])
        if self._points < self._settings.samples:
            raise self._error(f"holds {self._points} of {self._settings.samples} samples a record.")
        return Metadata(
            step_s[0],
            tuple(step_v.tolist()),
            tuple((origin_v - y_reference * step_v).tolist()),
            time_s - time_s[0],
            origins_s - x_reference[0] * step_s[0],
        )

    def _preamble(self, channel: int) -> list[float]:
        reply = self._query(f":WAV:SOUR CHAN{channel};PRE?")
        fields = [self._parse_number(field) for field in reply.split(",")[:10]]
        if len(fields) < 10 or fields[0] != _WORD:
            raise self._bad_reply(reply)
        return fields

    def _for_each_segment(self, listed: str, query: str) -> NDArray[np.float64]:
        """Read one number per segment: with one list query if supported, else one query each."""
        if self._has_lists:
            try:
                reply = self._query(f":WAV:SEGM:XLIS? {listed}")
                if reply.startswith("#") and reply[1:2].isdigit():
                    reply = reply[2 + int(reply[1]) :]
                return np.array([self._parse_number(each) for each in reply.rstrip(",").split(",")])
            except LinkError:
                self.connect()
                self._has_lists = False
        indices = range(1, self._segments + 1)
        return np.array([self._number(f":ACQ:SEGM:IND {index};{query}") for index in indices])

    def _read_codes(self, first: int, stop: int, step: int) -> Iterator[NDArray[np.int16]]:
        """Fetch each channel's whole burst as one block where possible, which is much faster."""
        channels, size = self._settings.channels, 2 * self._points * self._segments
        max_bytes = _MAX_BLOCK_BYTES if len(channels) == 1 else _MAX_BUFFER_BYTES // len(channels)
        whole = stop - first == self._segments and size <= max_bytes
        if whole and len(channels) > 1:
            step = stop
        self._set(f":WAV:SEGM:ALL {'ON' if whole else 'OFF'}")
        for start in range(first, stop, step):
            codes = np.empty((len(channels), min(step, stop - start), self._points), "<i2")
            if whole:
                for channel, records in zip(channels, codes, strict=True):
                    if start == 0:
                        self._send(f":WAV:SOUR CHAN{channel};DATA?")
                        self._expect_block(size)
                    self._read_into(records.data.cast("B"))
                    self._reply_pending = start + step < stop
            else:
                self._fetch_by_index(start, codes)
            yield interleaved(codes[:, :, : self._settings.samples])

    def _fetch_by_index(self, start: int, codes: NDArray[np.int16]) -> None:
        """Fetch segment by segment, with many queries in each message.

        Some firmware may not allow that, so after a failure each message holds one query.
        """
        batch, self._queries_per_message = self._queries_per_message, 1
        wanted = [
            (f":ACQ:SEGM:IND {index};:WAV:SOUR CHAN{channel};DATA?", record)
            for index, records in enumerate(codes.swapaxes(0, 1), start + 1)
            for channel, record in zip(self._settings.channels, records, strict=True)
        ]
        for first in range(0, len(wanted), batch):
            queries, records = zip(*wanted[first : first + batch], strict=True)
            self._send(";".join(queries))
            self._read_blocks(records)
        self._queries_per_message = batch
