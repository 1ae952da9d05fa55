"""What every former shares: its result, and the pixels that it fills."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import fft

from .._arrays import ComplexArray, phasor
from .._extent import Box, locate
from .._history import PhaseHistory
from .._quality import Quality
from .._results import Image
from .._rotation import Rotation
from .._spectra import MOST_PIXELS, Axis, Dwell, sweep_times_s, to_range


@dataclass(frozen=True, eq=False)
class Formed:
    """An image, what its former learnt of the motion, and remarks for the user."""

    image: Image
    estimates: Mapping[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Grid:
    """The whole Doppler span and range window, cut where the target is not."""

    history: PhaseHistory
    dwell: Dwell
    box: Box
    doppler: Axis
    range: Axis

    @classmethod
    def of(cls, history: PhaseHistory, oversample: float) -> "Grid":
        dwell = Dwell.of(history)
        rows, columns = pixel_counts(dwell.slots, len(history.frequencies_hz), oversample)
        box = locate(history)
        return cls(history, dwell, box, box.doppler_hz.axis(rows), box.range_m.axis(columns))

    def compress_range(self, spectra: ComplexArray) -> ComplexArray:
        """[Doppler, frequency] to pixels.

        Where a sweep takes time, Doppler adds a phase slope across it that looks like range.
        """
        if self.history.step_interval_s:
            spectra = spectra * phasor(-np.outer(self.doppler.values, sweep_times_s(self.history)))
        return to_range(spectra, self.range)

    def image(self, pixels: ComplexArray) -> Image:
        range_m = self.history.reference_range_m + self.range.values
        return Image(np.ascontiguousarray(pixels, np.complex64), range_m, self.doppler.values)


@dataclass(frozen=True)
class Yardstick:
    """The pixels of one image, on which to judge others of the same history.

    Finer pixels raise the entropy of the same picture, and more empty ones its contrast.
    """

    pixel_hz_m: float
    pixels: int

    @classmethod
    def of(cls, image: Image) -> "Yardstick":
        pixel_hz_m = np.diff(image.doppler_hz[:2])[0] * np.diff(image.range_m[:2])[0]
        return cls(float(pixel_hz_m), image.pixels.size)

    def quality(self, image: Image) -> Quality:
        """What the image would measure on these pixels."""
        own, grid = Quality.of(image.pixels), Yardstick.of(image)
        finer = self.pixel_hz_m / grid.pixel_hz_m
        squares = (1 + own.contrast**2) * finer * self.pixels / grid.pixels
        return Quality(own.entropy - math.log(finer), math.sqrt(max(squares - 1, 0)), own.peak_db)


def pixel_counts(rows: float, columns: float, oversample: float) -> tuple[int, int]:
    """The size of an image of so many resolution cells. Refuses one that would not fit."""
    if not oversample >= 1:
        raise ValueError(f"oversample must be at least 1, not {oversample}")
    most = math.sqrt(MOST_PIXELS / (rows * columns))
    if oversample > most:
        remedy = f"use at most {math.floor(most)}, or take" if most >= 1 else "take"
        raise ValueError(
            f"oversample {oversample} on {rows:.0f} x {columns:.0f} cells makes an image of more "
            f"than {MOST_PIXELS:,} pixels; {remedy} fewer pulses or a narrower range gate"
        )
    counts = (fft.next_fast_len(max(2, math.ceil(n * oversample))) for n in (rows, columns))
    return next(counts), next(counts)


def scaled(formed: Formed, rotation: Rotation | None, wavelength_m: float) -> Formed:
    """Give an image in Doppler the scale of a rotation that is known already."""
    if rotation is None:
        note = "Cross-range stays in Doppler: this former does not find the rotation; auto does."
        return replace(formed, notes=(*formed.notes, note))
    cross_range_m = rotation.cross_range_m(formed.image.doppler_hz, wavelength_m)
    image = replace(formed.image, cross_range_m=cross_range_m)
    estimates = {**rotation.estimates, **formed.estimates}
    return Formed(image, estimates, (*formed.notes, *rotation.notes))
