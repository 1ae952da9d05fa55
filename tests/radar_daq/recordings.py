"""Small recordings and echoes whose content is known."""

from dataclasses import fields

import numpy as np
from scipy.constants import c

from radar_daq import ImportOptions, import_recording, open_recording
from radar_daq._config import Waveform
from radar_daq._store import Header, Pulses, RecordingWriter, phase_history

HEADER = Header(
    Waveform("beat", 10e9, 500e6, 500.0, sample_rate_hz=1e6, sweep_s=1e-3, far_m=100.0),
    "2025-03-04T05:06:07+00:00",
    simulated=True,
    notes="Überflug, 20 µs",
    configuration="[capture]\npulses = 40\n",
    instruments={"digitizer": {"identity": "MAKER,MODEL,1,2", "range_v": 0.5}},
)
RADAR = {"carrier_hz": "10 GHz", "bandwidth_hz": "400 MHz", "prf_hz": 100}
FREQUENCIES_HZ = 10e9 + 25e6 * np.arange(-8, 8)
RANGE_M = 1.5 + 0.001 * np.arange(6)
ECHO = np.exp(-4j * np.pi * np.outer(RANGE_M, FREQUENCIES_HZ) / c)


def pulses(start, stop, samples=32):
    """Every value follows from the pulse's number. Trigger 5 is missed; burst 1 starts at 20."""
    number = np.arange(start, stop)
    codes = number[:, None, None] * 101 + np.arange(samples)[:, None] * 7 + np.array([1, -3000])
    return Pulses(
        codes.astype(np.int16),
        (number + (number >= 5) + 100 * (number >= 20)) / 500,
        volts_per_code=(1e-3, 2e-3),
        offset_v=(0.25,),
        delay_s=number * 1e-9,
        burst=(number >= 20).astype(np.int32),
        clipped=number % 16 == 3,
        angle_rad=number * 0.001,
    )


def record(path, count=40, samples=32, block=7):
    with RecordingWriter(path, HEADER) as writer:
        for start in range(0, count, block):
            writer.append(pulses(start, min(start + block, count), samples))
        writer.finish("stopped", "by hand", ["3 pulses are clipped."])
    return path


def read(path):
    with open_recording(path) as recording:
        return recording.read()


def assert_same(got, expected, rows=slice(None)):
    for name in (field.name for field in fields(Pulses)):
        value = getattr(expected, name)
        value = value[rows] if isinstance(value, np.ndarray) else value
        np.testing.assert_array_equal(getattr(got, name), value, name, strict=True)


def imported(files, **options):
    """Import beside the first file. Returns the outcome and its phase history."""
    first = files[0] if isinstance(files, list) else files
    made = import_recording(
        files, first.parent / "out.h5", ImportOptions(**options), overwrite=True
    )
    with open_recording(made.path) as recording:
        return made, phase_history(recording)


def assert_echo(history, tolerance=1e-5):
    np.testing.assert_allclose(history.samples, ECHO, atol=tolerance)
    np.testing.assert_allclose(history.frequencies_hz, FREQUENCIES_HZ, rtol=1e-9)
