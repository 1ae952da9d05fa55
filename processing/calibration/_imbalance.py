"""I/Q imbalance, which gives every echo a mirror image."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from .._core import PhaseHistory
from .._numerics import ComplexArray, power, taper

_MIN_SEPARATION_CELLS = 6  # the window's main lobe, and a little ripple


@dataclass(frozen=True)
class Imbalance:
    """The gain and phase error of the Q channel relative to the I channel.

    Attributes:
        gain_db: The gain of Q over that of I.
        phase_rad: The phase lead of Q, beyond exact quadrature.
    """

    gain_db: float = 0.0
    phase_rad: float = 0.0

    def balanced(self, samples: ComplexArray) -> ComplexArray:
        """Remove the imbalance from I/Q samples.

        Args:
            samples: I + jQ as measured, of any shape and unit.

        Returns:
            I + jQ with Q corrected and I unchanged, in the same shape and unit.
        """
        quadrature = samples.imag / 10 ** (self.gain_db / 20)
        quadrature -= samples.real * math.sin(self.phase_rad)
        return samples.real + 1j * (quadrature / math.cos(self.phase_rad))


def estimate_imbalance(echo: PhaseHistory, mirrored: PhaseHistory) -> Imbalance | None:
    """Estimate the imbalance whose removal leaves an echo uncorrelated with its mirror image.

    Args:
        echo: A front end's output for the samples I + jQ of one stationary target.
        mirrored: The same front end's output for I - jQ, at the same frequencies.

    Returns:
        The imbalance. None if there is no signal, or if the mirror image overlaps the echo in
        range so that the two cannot be separated.
    """
    weights = taper("blackman-harris", echo.frequencies_hz)
    direct, image = (each.samples.mean(axis=0, dtype=complex) for each in (echo, mirrored))
    total = weights @ (power(direct) + power(image))
    correlation = np.fft.fft(weights * image * direct.conj())
    strongest = np.abs(correlation).argmax()
    near = min(strongest, len(correlation) - strongest) < _MIN_SEPARATION_CELLS
    if not total or (near and abs(correlation[strongest]) > total / 4):
        return None
    # z - k conj(z) is balanced where c - k total + k^2 conj(c) = 0, with c = correlation[0].
    k = 2 * correlation[0] / (total + math.sqrt(total**2 - 4 * abs(correlation[0]) ** 2))
    gain, lag_rad = cmath.polar((1 - k) / (1 + k))
    return Imbalance(20 * math.log10(gain), -lag_rad)
