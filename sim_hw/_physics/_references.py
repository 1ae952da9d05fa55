"""Reference targets: the complex amplitude whose squared magnitude is the cross-section."""

from functools import lru_cache

import numpy as np

from ._numbers import SPEED_OF_LIGHT_M_S, Floats, Phasors

_KA_STEP = 0.004  # the creeping wave's ripple has a period of about 1.2
_KA_PAGE = 1024


def reference_amplitude_m(shape: str, size_m: float, frequency_hz: Floats) -> Floats | Phasors:
    """The size is a sphere's diameter, a square plate's side or a trihedral's inner edge."""
    wavelength_m = SPEED_OF_LIGHT_M_S / frequency_hz
    if shape == "sphere":
        return np.sqrt(np.pi) * size_m / 2 * _tabulated_mie(np.pi * size_m / wavelength_m)
    aperture_m2 = size_m**2 / (np.sqrt(3) if shape == "trihedral" else 1)
    return np.sqrt(4 * np.pi) * aperture_m2 / wavelength_m


def mie(ka: Floats) -> Phasors:
    """A conducting sphere's backscatter over sqrt(pi) a, with the phase referred to its centre.

    For time as exp(+jwt) this is (-1/ka) sum (-1)^n (2n+1) / (H_n H_n'), where H_n is the
    Riccati-Hankel function of the second kind. It tends to -exp(2j ka), the specular echo.
    """
    last = ka + 4 * np.cbrt(ka) + 4
    total = np.zeros(ka.shape, complex)
    before, hankel = np.exp(-1j * ka), 1j * np.exp(-1j * ka)
    for n in range(1, int(last.max()) + 1):
        needed = n <= last  # past that, the functions grow until they overflow
        before, hankel = hankel, np.where(needed, (2 * n - 1) / ka * hankel - before, hankel)
        term = (-1) ** n * (2 * n + 1) / (hankel * (before - n / ka * hankel))
        total += np.where(needed, term, 0)
    total /= -ka
    return total


def _tabulated_mie(ka: Floats) -> Phasors:
    if ka.min() < 100 * _KA_STEP:
        return mie(ka)
    steps = ka / _KA_STEP - 1
    first, last = int(steps.min() // _KA_PAGE), int((steps.max() + 1) // _KA_PAGE)
    table = np.concatenate([_page(page) for page in range(first, last + 1)])
    return np.interp(steps - first * _KA_PAGE, np.arange(len(table)), table)


@lru_cache(maxsize=256)
def _page(page: int) -> Phasors:
    return mie(_KA_STEP * (1 + page * _KA_PAGE + np.arange(_KA_PAGE)))
