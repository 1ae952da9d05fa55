"""Recordings of point targets, worked out from their geometry."""

import numpy as np
from matplotlib.text import Text

from radar_daq._config import Waveform
from radar_daq._store import Header, Pulses, write_recording

C = 299_792_458.0
CARRIER_HZ, BANDWIDTH_HZ, PRF_HZ, REFERENCE_M = 10e9, 300e6, 200.0, 1000.0
CELL_M = C / (2 * BANDWIDTH_HZ)
# Cross-range, range and amplitude.
CROSS = [(0, 0, 1.0), (4, 0, 0.7), (-4, 1, 0.6), (1, 5, 0.8), (-1, -4, 0.5), (2, -2, 0.4)]
STILL = {"align": "none", "autofocus": "none", "former": "range-doppler"}


def times(pulses):
    return np.arange(pulses) / PRF_HZ


def echo(range_m, cells=64):
    """One point at `range_m` from the reference range, shape (pulses,)."""
    frequencies_hz = CARRIER_HZ + (np.arange(cells) - cells // 2) * BANDWIDTH_HZ / cells
    return np.exp(-4j * np.pi * np.outer(range_m, frequencies_hz) / C)


def target(range_m, angle_rad, cells=64, points=CROSS):
    return sum(
        a * echo(range_m + y * np.cos(angle_rad) - x * np.sin(angle_rad), cells)
        for x, y, a in points
    )


def mover(pulses=64, cells=64, speed_m_s=6.0, range_m=0.0):
    t = times(pulses) - times(pulses).mean()
    return target(range_m + speed_m_s * t + 2 * t**2, 0.08 * t, cells)


def noise(shape, sigma, seed=0):
    rng = np.random.default_rng(seed)
    return sigma * (rng.normal(size=shape) + 1j * rng.normal(size=shape))


def record(path, samples, *, time_s=None, burst=None, angle_rad=None, waveform=None, **header):
    """`waveform` holds what the recording states wrongly."""
    true = {"carrier_hz": CARRIER_HZ, "bandwidth_hz": BANDWIDTH_HZ, "prf_hz": PRF_HZ}
    stated = Waveform("frequency", reference_range_m=REFERENCE_M, **true | (waveform or {}))
    time_s = np.arange(len(samples)) / stated.prf_hz if time_s is None else time_s
    noisy = (samples + noise(samples.shape, 0.05)).astype(np.complex64)
    block = Pulses(noisy, time_s, burst=burst, angle_rad=angle_rad)
    write_recording(path, Header(stated, "2026-01-02T03:04:05+00:00", **header), [block])
    return path


def brightest(image):
    """Range and Doppler."""
    row, column = np.unravel_index(abs(image.pixels).argmax(), image.pixels.shape)
    return image.range_m[column], image.doppler_hz[row]


def words(figure):
    """All the text on a figure."""
    return "\n".join(item.get_text() for item in figure.findobj(Text) if item.get_visible())
