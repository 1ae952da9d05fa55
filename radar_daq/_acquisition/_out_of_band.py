"""The predicted share of the transmitted energy that lies outside the waveform's band."""

import math

import numpy as np
from numpy.typing import NDArray

from instruments import driver

from .._config import Plan

_GROUPS = 256  # of DFT bins, in the band and on each side of it; the hold's gain is even across one
_MAX_IMAGES = 1000  # on each side; all the rest hold under a thousandth of the images' energy


def out_of_band_dbc(plan: Plan) -> float:
    """The waveform's own skirts and the DAC's images, as far as the generator's inputs pass them.

    The DAC is taken to hold each sample, and the inputs to end sharply at `input_band_hz`.
    """
    rate_hz = plan.awg.sample_rate_hz
    edge = plan.waveform.bandwidth_hz / 2 / rate_hz
    passed = driver("generator", plan.config.generator.driver).input_band_hz / rate_hz
    cycles, energy = _grouped_spectrum(plan, edge)
    images = min(math.ceil(passed), _MAX_IMAGES)
    cycles = np.abs(cycles + np.arange(-images, images + 1)[:, None])
    energy = energy * np.sinc(cycles) ** 2
    # The skirts count even where the band fills the inputs, because their edge is not truly sharp.
    sent = cycles < max(passed, 0.5)
    return 10 * math.log10(energy[sent & (cycles > edge)].sum() / energy[cycles <= edge].sum())


def _grouped_spectrum(plan: Plan, edge: float) -> tuple[NDArray[np.float64], ...]:
    """The frequency, in cycles a sample, and the energy of groups that do not straddle `edge`."""
    from scipy import fft  # imported late: it is slow to load

    iq, _ = plan.design.synthesise()
    # Padding to a fast length cuts the period open. It is cut at its middle, far from the band's
    # edges, and the two ends overlap under tapers whose powers add up to one.
    cut, overlap = len(iq) // 2, len(iq) // 16
    iq = np.concatenate([iq[cut:], iq[: cut + overlap]])
    angle = np.linspace(0, np.pi / 2, overlap, dtype=np.float32)
    iq[:overlap] *= np.sin(angle)
    iq[len(iq) - overlap :] *= np.cos(angle)
    size = fft.next_fast_len(len(iq))
    energy = fft.fftshift(np.abs(fft.fft(iq, size, overwrite_x=True)) ** 2)
    middle, half = size // 2, int(edge * size)
    bounds = [0, middle - half, middle + half + 1, size]
    starts = np.unique(np.linspace(bounds[:-1], bounds[1:], _GROUPS, endpoint=False, dtype=int))
    starts = starts[starts < size]
    centres = (starts + np.append(starts[1:], size) - 1) / 2
    return (centres - middle) / size, np.add.reduceat(energy, starts).astype(float)
