"""Reference targets, whose radar cross-section follows from their size."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._constants import SPEED_OF_LIGHT_M_S
from .._numerics import ComplexArray, FloatArray

Shape = Literal["sphere", "trihedral", "plate"]


@dataclass(frozen=True)
class Reference:
    """A calibration target: a perfect conductor that faces the radar.

    Attributes:
        shape: "sphere", "trihedral" or "plate".
        size_m: A sphere's diameter, a triangular trihedral's inner edge, or a square plate's side.
        range_m: From the antenna to the sphere's centre, the trihedral's apex or the plate's face.

    Raises:
        ValueError: The shape is unknown, or the size or range is not positive and finite.
    """

    shape: Shape
    size_m: float
    range_m: float

    def __post_init__(self) -> None:
        if self.shape not in get_args(Shape):
            names = ", ".join(get_args(Shape))
            raise ValueError(f"shape must be one of {names}, not {self.shape!r}")
        for name in ("size_m", "range_m"):
            if not 0 < getattr(self, name) < math.inf:
                raise ValueError(f"{name} must be above zero, not {getattr(self, name)}")

    def amplitude_m(self, frequencies_hz: ArrayLike) -> ComplexArray:
        """Compute the complex scattering amplitude, by the Mie series or by physical optics.

        Args:
            frequencies_hz: Absolute frequencies, of any shape.

        Returns:
            The square root of the cross-section, in metres, with the echo's phase referred to
            `range_m`. The shape is that of `frequencies_hz`.
        """
        wavelength_m = SPEED_OF_LIGHT_M_S / np.asarray(frequencies_hz, float)
        if self.shape == "sphere":
            mie = np.vectorize(_mie, otypes=[complex])(np.pi * self.size_m / wavelength_m)
            return math.sqrt(np.pi) * self.size_m / 2 * mie
        # Physical optics: the RCS is 4 pi A^2 / lambda^2, where A is the effective area.
        area_m2 = self.size_m**2 / (math.sqrt(3) if self.shape == "trihedral" else 1)
        return (math.sqrt(4 * np.pi) * area_m2 / wavelength_m).astype(complex)

    def rcs_m2(self, frequencies_hz: ArrayLike) -> FloatArray:
        """Compute the monostatic radar cross-section.

        Args:
            frequencies_hz: Absolute frequencies, of any shape.

        Returns:
            The cross-section in square metres, in the shape of `frequencies_hz`.
        """
        return np.abs(self.amplitude_m(frequencies_hz)) ** 2


def _mie(ka: float) -> complex:
    """The Mie series for backscatter. At large ka it tends to -exp(2j ka), the specular echo."""
    last = math.ceil(ka + 4.05 * ka ** (1 / 3) + 2)  # Wiscombe's rule
    psi, psi_slope = special.riccati_jn(last, ka)
    chi, chi_slope = special.riccati_yn(last, ka)
    electric = psi_slope / (psi_slope - 1j * chi_slope)
    magnetic = psi / (psi - 1j * chi)
    n = np.arange(last + 1)
    terms = (-1.0) ** n * (2 * n + 1) * (electric - magnetic)
    return complex(1j * terms[1:].sum() / ka)
