"""Recordings: one self-describing HDF5 file for each capture."""

from ._describe import describe, file_format
from ._layout import COLUMNS, MOST_PULSE_SAMPLES, MOST_PULSES, sample_axis
from ._model import Domain, Ending, Header, Pulses, Waveform
from ._reader import BLOCK_BYTES, Recording, open_recording
from ._repair import Recovery, Verification, name_spans, recover, verify
from ._writer import DiskFull, RecordingWriter, write_recording

__all__ = [
    "BLOCK_BYTES",
    "COLUMNS",
    "MOST_PULSES",
    "MOST_PULSE_SAMPLES",
    "DiskFull",
    "Domain",
    "Ending",
    "Header",
    "Pulses",
    "Recording",
    "RecordingWriter",
    "Recovery",
    "Verification",
    "Waveform",
    "describe",
    "file_format",
    "name_spans",
    "open_recording",
    "recover",
    "sample_axis",
    "verify",
    "write_recording",
]
