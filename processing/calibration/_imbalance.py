"""Unequal I and Q channels, which give every echo a mirror image."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from .._arrays import ComplexArray, power
from .._history import PhaseHistory
from .._windows import taper

_APART_CELLS = 6  # the window's main lobe, and a little ripple


@dataclass(frozen=True)
class Imbalance:
    """The Q channel's gain and phase lead, over those that would match I."""

    gain_db: float = 0.0
    phase_rad: float = 0.0

    def balanced(self, samples: ComplexArray) -> ComplexArray:
        """I + jQ with Q put right."""
        quadrature = samples.imag / 10 ** (self.gain_db / 20)
        quadrature -= samples.real * math.sin(self.phase_rad)
        return samples.real + 1j * (quadrature / math.cos(self.phase_rad))


def estimate_imbalance(echo: PhaseHistory, mirrored: PhaseHistory) -> Imbalance | None:
    """The imbalance that leaves an echo uncorrelated with its mirror image.

    `echo` is what a front end makes of I + jQ from one target, and `mirrored` what it makes of
    I - jQ. None where the image falls on the echo, so that the two cannot be told apart.
    """
    weights = taper("blackman-harris", echo.frequencies_hz)
    direct, image = (each.samples.mean(axis=0, dtype=complex) for each in (echo, mirrored))
    total = weights @ (power(direct) + power(image))
    overlaps = np.fft.fft(weights * image * direct.conj())
    strongest = np.abs(overlaps).argmax()
    near = min(strongest, len(overlaps) - strongest) < _APART_CELLS
    if not total or (near and abs(overlaps[strongest]) > total / 4):
        return None
    # z - share * conj(z) is balanced where: overlap - share total + share^2 conj(overlap) = 0.
    share = 2 * overlaps[0] / (total + math.sqrt(total**2 - 4 * abs(overlaps[0]) ** 2))
    gain, lag_rad = cmath.polar((1 - share) / (1 + share))
    return Imbalance(20 * math.log10(gain), -lag_rad)
