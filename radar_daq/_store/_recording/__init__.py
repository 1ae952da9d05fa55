"""Recordings: one self-describing HDF5 file for each capture."""

from ._journal import Patch as Patch, Patched as Patched, pending as pending
from ._layout import (
    COLUMNS as COLUMNS,
    MOST_PULSES as MOST_PULSES,
    MOST_PULSE_SAMPLES as MOST_PULSE_SAMPLES,
    read_waveform as read_waveform,
    sample_axis as sample_axis,
)
from ._model import Ending as Ending, Header as Header, Pulses as Pulses
from ._reader import (
    BLOCK_BYTES as BLOCK_BYTES,
    Recording as Recording,
    open_recording as open_recording,
)
from ._writer import (
    DiskFull as DiskFull,
    RecordingWriter as RecordingWriter,
    write_recording as write_recording,
)
