"""Where the band lies in the spectrum of range profiles.

A profile of one sample a cell does not say where in its DFT the band starts: at bin 0, as an
inverse FFT of frequency samples leaves it, or half-way round, as at baseband. The two readings
agree at whole cells. Between them, the wrong one joins the band's ends and cuts its middle, which
splits each peak and gives it sidelobes that fall only as 1 / range.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from .._core import PhaseHistory
from .._numerics import (
    TINY,
    ComplexArray,
    FloatArray,
    Window,
    detection_threshold,
    noise_floor,
    power,
    taper,
    unit_power,
)

_EDGE_SHARE = 1 / 8  # of the band: a taper has fallen well down within this of its edge
_TAPERED = 4  # a band with so many times less power there than at its middle has had a taper
_LOG_FLOOR = 3  # times the noise floor, so that the nulls of noise do not rule a logarithm
_SPECKLE_CELLS = 4  # sidelobes in so many neighbouring cells count as one observation


@dataclass(frozen=True)
class BandEvidence:
    """Two readings of the same profiles, compared. A positive value speaks for baseband.

    A score is in standard deviations of what it would be if the echo were speckle and noise.

    Attributes:
        sharpness: The score of the sum of squared power.
        sidelobes: The score of how empty the cells beside the echo are.
        edges: The score of the dip in power at the band's ends.
        gain_nats: The log ratio of the two sums of squared power.
        gain_sigmas: Their difference, in standard deviations of what noise alone adds to it.
        mismatch: The squared difference in magnitude where there is echo, plus what noise could
            hide, as a share of the echo's energy. NaN where nothing stands above the noise.
    """

    sharpness: float
    sidelobes: float
    edges: float
    gain_nats: float
    gain_sigmas: float
    mismatch: float


def compare_bands(blocks: Sequence[PhaseHistory]) -> BandEvidence:
    """Compare the range-Doppler images of short blocks, whose samples are DFTs from bin 0."""
    spectra = _doppler_spectra(blocks)
    count = spectra.shape[-1]
    plain, centred = _both_readings(spectra, "none")
    floor = max(noise_floor(plain), noise_floor(centred))
    sharper = centred**2 - plain**2
    # Noise of power s changes a pixel's squared power p**2 with a variance of 8 * s * p**3.
    noise_sigma = math.sqrt(8 * floor * (plain**3 + centred**3).sum())
    ends = _edge_power(spectra, 0), _edge_power(spectra, count - count // 2)
    emptier = _emptier(plain, centred)
    # A taper clears the right reading's sidelobes. On top of another, it favours the wrong one.
    if max(map(np.sum, ends)) < _TAPERED * min(map(np.sum, ends)):
        emptier += _emptier(*_both_readings(spectra, "hann"))
    return BandEvidence(
        sharpness=_score(sharper.sum(axis=(0, 2))),
        sidelobes=_score(emptier),
        edges=_score(ends[0] - ends[1]),
        gain_nats=math.log(((centred**2).sum() + TINY) / ((plain**2).sum() + TINY)),
        gain_sigmas=float(sharper.sum()) / (noise_sigma + TINY),
        mismatch=_mismatch(plain, centred, floor),
    )


def _doppler_spectra(blocks: Sequence[PhaseHistory]) -> ComplexArray:
    """[block, Doppler, frequency], of unit mean power."""
    rows = max(block.pulses for block in blocks)
    samples = np.zeros((len(blocks), rows, len(blocks[0].frequencies_hz)), np.complex64)
    for padded, block in zip(samples, blocks, strict=True):
        # A mild taper, which leaves neighbouring Doppler bins nearly independent.
        padded[: block.pulses] = block.samples * np.sqrt(taper("hann", block.times_s))[:, None]
    return fft.fft(unit_power(samples), axis=1, norm="ortho")


def _both_readings(spectra: ComplexArray, window: Window) -> tuple[FloatArray, FloatArray]:
    """Images of two pixels a cell and unit mean power: from bin 0, and centred on zero."""
    count = spectra.shape[-1]
    weights = taper(window, np.arange(count, dtype=float))
    plain, centred = (
        power(unit_power(fft.ifft(each * weights, 2 * count))).astype(float)
        for each in (spectra, fft.fftshift(spectra, -1))
    )
    return plain, centred


def _emptier(plain: FloatArray, centred: FloatArray) -> FloatArray:
    """How much lower the log power of `centred` is, by Doppler bin and group of cells."""
    floor = _LOG_FLOOR * max(noise_floor(plain), noise_floor(centred))
    ratio = np.log((plain + floor) / (centred + floor)).sum(axis=0)
    return np.add.reduceat(ratio, np.arange(0, ratio.shape[1], 2 * _SPECKLE_CELLS), axis=1)


def _edge_power(spectra: ComplexArray, start: int) -> FloatArray:
    """For each Doppler bin, the power at the weaker end of a band that starts at bin `start`.

    That bin itself is left out, since an offset in the profiles falls on bin 0.
    """
    count = spectra.shape[-1]
    steps = np.arange(1, math.ceil(_EDGE_SHARE * count) + 1)
    ends = [
        power(spectra[..., (start + side * steps) % count]).sum(axis=(0, 2), dtype=float)
        for side in (-1, 1)
    ]
    return min(ends, key=np.sum)


def _score(terms: FloatArray) -> float:
    """The self-normalised sum of terms that are as likely to have either sign, but for evidence.

    A steady echo repeats from block to block, so the blocks are summed within each term.
    """
    return float(terms.sum() / (np.linalg.norm(terms) + TINY))


def _mismatch(first: FloatArray, second: FloatArray, floor: float) -> float:
    stronger = np.maximum(first, second)
    if not (echo := stronger > floor * detection_threshold(stronger.size)).any():
        return math.nan
    difference = np.sqrt(first[echo]) - np.sqrt(second[echo])
    return float((difference**2 + floor).sum() / stronger[echo].sum())
