"""Echo that an image has not brought to rest, as that of a target on another path.

A scatterer in focus is the same in the image of any half of the dwell, and such echo is not.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage

from .._constants import GUARD_CELLS
from .._core import Axis, Dwell, Image, PhaseHistory, frequency_weights, to_doppler, to_range
from .._numerics import FloatArray, detection_threshold, line_noise_floor, noise_floor, power
from .._numerics import profile_noise_floor, unit_power
from ._extent import Box
from ._local import FAINTEST, box_of

# Where three halves start, as shares of the dwell. Their spacing is uneven, so that a sweeping
# Doppler cannot alias to one place in all of them.
_STARTS = 0.0, 0.19, 0.5
_BLOCK_CELLS = 4  # along each axis: a mean of so many cells shows a smear that is near the noise
_LOOKS = 6  # that are independent in such a block, under a taper
_FADE = 4  # 6 dB: a block's power may change by this much between two halves, and stay put
_MIN_WALK_CELLS = 2  # from the first half to the last; scintillation moves a profile by less
_POINT_CELLS = 12  # the most that one scatterer fills in a half, if it is a little blurred
_FLASH_WEIGHT = 0.04  # for echo in one half alone, which is far more often a flash than a target
_MIN_GROUP_SNR = 30  # over one block's noise: with less, noise decides how a group seems to walk
_MAX_GROUPS = 8  # the strongest, which are tested


def stray_shares(image: Image, seconds: float, cell_pixels: int) -> tuple[float, float]:
    """The shares of the echo that move through the image, and that cover all its Dopplers.

    A flash shows in one half only, as does a smear that passes behind the target. The aperture is
    `seconds` long, and a range cell `cell_pixels`.
    """
    pixels = fft.ifftshift(image.pixels[:, ::cell_pixels], axes=1)  # as in a `coarse_image`
    spectrum = fft.ifft(pixels * (1 / (np.abs(pixels[::cell_pixels]).max() or 1)), axis=0)
    count = min(round(seconds * np.ptp(image.doppler_hz)), len(spectrum)) // 2
    starts = np.rint(2 * count * np.array(_STARTS)).astype(int) - count
    parts = spectrum[np.add.outer(starts, np.arange(count))]
    parts *= np.hanning(count).astype(np.float32)[:, None]
    halves = power(fft.fft(parts, axis=1, overwrite_x=True))

    blocks, noise, echo = _blocks(halves)
    nearby = _nearby(blocks) - noise / 2
    own = np.sum(echo[:, None] * (echo[:, None] > _FADE * nearby), axis=(2, 3))
    apart = echo.mean(axis=0)[_others(halves, echo, noise)].sum()
    lone = max(own[0, -1], own[-1, 0])  # the taper makes the middle half the strongest anyway
    moving = max(np.minimum(own, own.T).max(), _FLASH_WEIGHT * lone, apart)
    floors = profile_noise_floor(blocks.mean(axis=0).T, 2 * _LOOKS)
    smeared = np.sum(floors - noise, where=floors > 2 * noise) * blocks.shape[1]
    total = max(echo.sum() / len(echo), smeared) or 1
    return float(moving / total), float(smeared / total)


def locate_at_rest(history: PhaseHistory) -> tuple[Box, FloatArray]:
    """Where the echo at rest lies; and the level of the rest, laid out as a `coarse_image`."""
    dwell = Dwell.of(history)
    doppler = Axis(1 / dwell.interval_s, 2 * fft.next_fast_len((dwell.slots + 1) // 2), 0)
    ranges = Axis(history.range_window_m, fft.next_fast_len(len(history.frequencies_hz)), 0)
    profiles = to_range(unit_power(history.samples) * frequency_weights(history, "hann"), ranges)
    along = (dwell.times_s - dwell.times_s[0]) / dwell.seconds

    def image(start: float, length: float) -> FloatArray:
        weights = np.sin(np.pi * np.clip((along - start) / length, 0, 1)).astype(np.float32) ** 2
        weights /= weights[profiles.any(axis=1)].sum() or 1
        return power(to_doppler(profiles * weights[:, None], dwell.times_s, doppler))

    pixels, halves = image(0, 1), np.array([image(start, 0.5) for start in _STARTS])
    halves = halves[:, ::2]  # one pixel to a cell
    blocks, noise, echo = _blocks(halves)
    # A half shows its part of a smear at four times the power that the whole does. Closing carries
    # that level across the target at rest, which hides the smear.
    smear = np.max(blocks * (echo > _FADE * _nearby(blocks).min(axis=0)), axis=0) / 4
    smear = ndimage.grey_closing(smear, GUARD_CELLS - 1, mode="wrap") / _BLOCK_CELLS**2
    smear[_others(halves, echo, noise)] = pixels.max()
    level = np.repeat(_to_cells(smear, halves), 2, axis=0)
    floor = np.maximum(level, line_noise_floor(pixels.T).T)
    at_rest = pixels > np.maximum(floor, noise_floor(pixels)) * detection_threshold(pixels.size)
    return box_of(history, pixels * at_rest), level / (pixels[at_rest].max(initial=0) or 1)


def _blocks(halves: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The power of the halves in blocks, its noise floor, and what stands above that."""
    for axis in (1, 2):
        halves = np.add.reduceat(halves, np.arange(0, halves.shape[axis], _BLOCK_CELLS), axis)
    noise = profile_noise_floor(halves.ravel(), _LOOKS)
    threshold = max(
        noise.item() * detection_threshold(halves.size, _LOOKS), FAINTEST * halves.max()
    )
    return halves, noise, (halves - noise) * (halves > threshold)


def _to_cells(blocks: NDArray[Any], halves: FloatArray) -> NDArray[Any]:
    """Each block's value in every one of its cells."""
    return blocks[np.ix_(*(np.arange(count) // _BLOCK_CELLS for count in halves.shape[1:]))]


def _nearby(blocks: FloatArray) -> FloatArray:
    """In each half, the most that a block or its neighbours hold."""
    return np.asarray(ndimage.maximum_filter(blocks, 3, mode="wrap", axes=(1, 2)))


def _others(halves: FloatArray, echo: FloatArray, noise: FloatArray) -> NDArray[np.bool_]:
    """The blocks of each group of echo that stands apart from the strongest, and goes its own way.

    That is one which walks in range, or one of many scatterers that lies far off in Doppler.
    """
    energy = echo.mean(axis=0)
    middle = len(energy) // 2 - energy.sum(axis=1).argmax()  # so that no group is cut in two
    energy = fft.fftshift(np.roll(energy, middle, axis=0), axes=1)
    labels, _ = ndimage.label(ndimage.maximum_filter(energy > 0, 3))
    others = np.zeros(energy.shape, bool)
    order = np.argsort(-np.bincount(labels.ravel(), energy.ravel())[1:])[:_MAX_GROUPS]
    for index in order[1:]:
        group = labels == index + 1
        if energy[group].sum() < _MIN_GROUP_SNR * noise:
            break
        centres, widths = np.transpose(
            [_rows(energy * (labels == n + 1)) for n in (order[0], index)]
        )
        far = np.ptp(centres) - widths.mean() > widths.max()
        group = np.roll(fft.ifftshift(group, axes=1), -middle, axis=0)
        cells = halves[:, _to_cells(group, halves)].mean(axis=0) - noise / _BLOCK_CELLS**2
        many = cells.sum() ** 2 > _POINT_CELLS * np.sum(cells**2)
        if (many and far) or abs(_walk_cells(halves, group)) >= _MIN_WALK_CELLS:
            others |= group
    return others


def _rows(energy: FloatArray) -> tuple[float, float]:
    """The middle and the width, in rows, of an even echo with the same spread."""
    weights = energy.sum(axis=1)
    centre = np.average(rows := np.arange(len(weights)), weights=weights)
    return centre, np.sqrt(12 * np.average((rows - centre) ** 2, weights=weights) + 1)


def _walk_cells(halves: FloatArray, blocks: NDArray[np.bool_]) -> int:
    """How far the range profile of these blocks moves from the first half to the last."""
    inside = _to_cells(blocks, halves)
    first, last = fft.rfft(np.sum(halves[[0, -1]], axis=1, where=inside).astype(float))
    count = halves.shape[2]
    return (int(fft.irfft(last * first.conj(), count).argmax()) + count // 2) % count - count // 2
