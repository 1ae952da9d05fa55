"""Echo that an image has not brought to rest, as that of a target on another path."""

import numpy as np
from scipy import fft, ndimage

from .._constants import HALF_STARTS
from .._core import Image
from .._numerics import FloatArray, detection_threshold, power, profile_noise_floor

_BLOCK_CELLS = 4  # along each axis: a mean of so many cells shows a smear that is near the noise
_LOOKS = 6  # that are independent in such a block, under a taper
_FADE = 4  # 6 dB: a block's power may change by this much between the halves, and stay put


def stray_shares(image: Image, seconds: float, cell_pixels: int) -> tuple[float, float]:
    """The shares of the echo that move through the image, and that cover all its Dopplers.

    Echo moves if it lies elsewhere in one half of the aperture than in another. A flash shows in
    one half only, so the half that has less of its own counts. The aperture is `seconds` long, and
    a range cell `cell_pixels`.
    """
    pixels = image.pixels[:, ::cell_pixels]
    spectrum = fft.ifft(pixels * (1 / (np.abs(pixels[::cell_pixels]).max() or 1)), axis=0)
    count = min(round(seconds * np.ptp(image.doppler_hz)), len(spectrum)) // 2
    starts = np.rint(2 * count * np.array(HALF_STARTS)).astype(int) - count
    halves = spectrum[np.add.outer(starts, np.arange(count))]
    halves *= np.hanning(count).astype(np.float32)[:, None]
    blocks = _blocks(power(fft.fft(halves, axis=1, overwrite_x=True)))

    noise = profile_noise_floor(blocks.ravel(), _LOOKS)
    excess = np.maximum(blocks - noise, 0)
    echo = excess * (blocks > noise * detection_threshold(blocks.size, _LOOKS))
    nearby = ndimage.maximum_filter(excess, 3, mode="wrap", axes=(1, 2))
    own = np.sum(echo[:, None] * (echo[:, None] > _FADE * nearby), axis=(2, 3))
    moving = np.minimum(own, own.T).max()
    floors = profile_noise_floor(blocks.mean(axis=0).T, 2 * _LOOKS)
    smeared = np.sum(floors - noise, where=floors > 2 * noise) * blocks.shape[1]
    total = max(echo.sum() / len(echo), smeared) or 1
    return float(moving / total), float(smeared / total)


def _blocks(halves: FloatArray) -> FloatArray:
    for axis in (1, 2):
        halves = np.add.reduceat(halves, np.arange(0, halves.shape[axis], _BLOCK_CELLS), axis)
    return halves
