"""Recordings: one self-describing HDF5 file for each capture."""

from ._journal import Patch, Patched, pending
from ._layout import COLUMNS, MAX_PULSE_SAMPLES, MAX_PULSES, columns_of, read_waveform, sample_axis
from ._model import Ending, Header, Pulses
from ._reader import BLOCK_BYTES, Recording, open_recording
from ._writer import DiskFull, RecordingWriter, write_recording
