"""Echo that moves through an image, as that of a target on another path does."""

import numpy as np
from scipy import fft, ndimage

from .._core import Image
from .._numerics import FloatArray, detection_threshold, power, profile_noise_floor

_BLOCK_CELLS = 4  # along each axis: a mean of so many cells shows a smear that is near the noise
_LOOKS = 6  # that are independent in such a block, under a taper
_FADE = 4  # 6 dB: a block's power may change by this much between the halves, and stay put


def moving_share(image: Image, seconds: float, cell_pixels: int) -> float:
    """The share of the echo that lies elsewhere in one half of the aperture than in the other.

    A flash shows in one half only, so the half that has less of its own counts. The aperture is
    `seconds` long, and a range cell `cell_pixels`.
    """
    spectrum = fft.ifft(
        image.pixels[:, ::cell_pixels] / (np.abs(image.pixels[::2, ::2]).max() or 1), axis=0
    )
    count = min(round(seconds * np.ptp(image.doppler_hz)), len(spectrum)) // 2
    weights = np.hanning(count).astype(np.float32)[:, None]
    blocks = [
        _blocks(power(fft.fft(half * weights, axis=0)))
        for half in (spectrum[:count], spectrum[-count:])
    ]
    noise = profile_noise_floor(np.ravel(blocks), _LOOKS)
    threshold = noise * detection_threshold(blocks[0].size, _LOOKS)
    echoes = [(each - noise) * (each > threshold) for each in blocks]
    nearby = [
        ndimage.maximum_filter(np.maximum(each - noise, 0), 3, mode="wrap") for each in blocks
    ]
    own = [
        echo[echo > _FADE * other].sum() for echo, other in zip(echoes, nearby[::-1], strict=True)
    ]
    return float(2 * min(own) / (np.sum(echoes) or 1))


def _blocks(pixels: FloatArray) -> FloatArray:
    for axis in (0, 1):
        pixels = np.add.reduceat(pixels, np.arange(0, pixels.shape[axis], _BLOCK_CELLS), axis)
    return pixels
