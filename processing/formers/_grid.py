"""What every former shares: its result, and the pixels that it fills."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from .._core import Axis, Dwell, Image, PhaseHistory, pixel_counts, sweep_times_s, to_range
from .._detection import Box, locate_target
from .._numerics import ComplexArray, phasor

MAX_SINE = 0.9  # of a wave's angle: beyond it no pixel lies, and 1 / cosine would grow unbounded


@dataclass(frozen=True, eq=False)
class Formed:
    """What a former returns.

    Attributes:
        image: The image.
        estimates: What the former learnt of the motion, by name with its unit.
        notes: Sentences for the user, such as why the image has no scale in metres.
        doubts: Sentences that give a reason to distrust the image.
    """

    image: Image
    estimates: Mapping[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Grid:
    """The whole Doppler span and range window, each rolled only for a target across its edge."""

    history: PhaseHistory
    dwell: Dwell
    box: Box
    doppler: Axis
    range: Axis

    @classmethod
    def of(cls, history: PhaseHistory, oversample: float) -> "Grid":
        dwell = Dwell.of(history)
        rows, columns = pixel_counts(dwell.slots, len(history.frequencies_hz), oversample)
        box = locate_target(history)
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
