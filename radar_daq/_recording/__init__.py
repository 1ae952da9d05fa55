"""Recordings: one self-describing HDF5 file for each capture."""

from ._model import Domain, Ending, Header, Pulses, Waveform
from ._reader import Recording, open_recording
from ._writer import RecordingWriter, write_recording

__all__ = [
    "Domain",
    "Ending",
    "Header",
    "Pulses",
    "Recording",
    "RecordingWriter",
    "Waveform",
    "open_recording",
    "write_recording",
]
