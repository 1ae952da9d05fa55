"""Stage 6: measure the result, and say what is wrong with it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .. import formers
from .._constants import SHORT_CPI_PULSES
from .._core import FocusResult, Image, Motion, PhaseHistory, Quality, Selection, Step
from .._detection import locate_target
from .._rotation import uniform
from ._options import AutoOptions

TRACK_ONLY_NOTE = (
    "The echo fills the Doppler span: the pulse rate is too low for an image, and the result is "
    "the track in range."
)


@dataclass(frozen=True)
class ReferenceGrid:
    """The pixels of one image, on which to measure others of the same history.

    Finer pixels raise the entropy of the same picture, and more empty ones raise its contrast.
    """

    pixel_hz_m: float
    pixels: int

    @classmethod
    def of(cls, image: Image) -> "ReferenceGrid":
        pixel_hz_m = np.diff(image.doppler_hz[:2])[0] * np.diff(image.range_m[:2])[0]
        return cls(float(pixel_hz_m), image.pixels.size)

    def quality(self, image: Image) -> Quality:
        """What the image would measure on these pixels."""
        own, grid = Quality.of(image.pixels), ReferenceGrid.of(image)
        finer = self.pixel_hz_m / grid.pixel_hz_m
        squares = (1 + own.contrast**2) * finer * self.pixels / grid.pixels
        return Quality(own.entropy - math.log(finer), math.sqrt(max(squares - 1, 0)), own.peak_db)


def measure_input(history: PhaseHistory, options: AutoOptions) -> tuple[Quality, ReferenceGrid]:
    """The quality and the pixels of the plain range-Doppler image, to compare the result with."""
    taper, oversample = options.window, options.oversample
    plain = formers.range_doppler(uniform(history), window=taper, oversample=oversample).image
    return Quality.of(plain.pixels), ReferenceGrid.of(plain)


def check_image(
    motion: Motion, formed: formers.Formed, step: Step, before: Quality, grid: ReferenceGrid
) -> FocusResult:
    """The result, with its quality beside the input's. Noise is reported as noise."""
    return FocusResult(
        image=formed.image,
        motion=motion,
        estimates={**motion.estimates, **formed.estimates},
        steps=(*motion.steps, step),
        before=before,
        after=grid.quality(formed.image),
        target_found=motion.target_found,
        notes=formed.notes if motion.target_found else ("The data cannot be told from noise.",),
    )


def check_track(result: FocusResult, selection: Selection) -> FocusResult:
    """Add the estimates of a mover's track. If its Doppler is aliased, they alone are kept."""
    result, history = replace(result, selection=selection), result.motion.history
    if selection.estimates and 2 * history.pulses > SHORT_CPI_PULSES:
        box = locate_target(history)
        if not box.found or box.doppler_hz.width == box.doppler_hz.period:
            return replace(result, estimates=selection.estimates, notes=(TRACK_ONLY_NOTE,))
    return replace(result, estimates={**result.estimates, **selection.estimates})
