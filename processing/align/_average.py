"""Alignment of all profiles at once, by the sharpness of their average."""

import numpy as np
from numpy.polynomial import legendre
from scipy import fft

from .._constants import FINE_NATS
from .._core import Motion, PhaseHistory, unmoved
from .._numerics import TINY, FloatArray, minimise, phasor, power, robust_polynomial
from .._translation import Aperture, envelope_spectra, envelopes, follow_reference, unwrapped_m


def global_range(history: PhaseHistory, *, max_order: int = 4) -> Motion:
    """Find the polynomial shift that gives the summed envelope most energy.

    It is smooth by construction, and so cannot follow vibration.

    Args:
        history: The echoes.
        max_order: The highest order of the polynomial.

    Returns:
        The aligned history, and the shift of each pulse in metres.

    Raises:
        ValueError: `max_order` is under 1, or gaps make the dwell too long for one image.
    """
    if max_order < 1:
        raise ValueError(f"max_order must be at least 1, not {max_order}")
    aperture = Aperture.of(history)
    if aperture.pulses < 2:
        return unmoved(history)
    magnitudes = envelopes(aperture)
    apparent_m = follow_reference(aperture, magnitudes)
    start = robust_polynomial(aperture.times_s, apparent_m, max_order=max_order)
    terms = legendre.legvander(np.interp(aperture.times_s, start.domain, [-1, 1]), start.degree())
    each = envelope_spectra(magnitudes)[:, : aperture.cells + 1]
    turns = np.arange(each.shape[1], dtype=np.float32) / aperture.cells
    scale = aperture.pulses * float(power(each).sum()) or 1.0

    def cost(cells: FloatArray) -> tuple[float, FloatArray]:
        shifted = each * phasor(np.outer((terms @ cells).astype(np.float32), turns))
        total = shifted.sum(axis=0)
        slope = 4 * np.pi * (shifted @ (total.conj() * turns)).imag
        return -float(power(total).sum()) / scale, slope @ terms / scale

    best, _ = minimise(cost, np.asarray(start.coef, float) / aperture.cell_m, FINE_NATS)
    return aperture.motion(aperture.envelope(terms @ best * aperture.cell_m))


def profile_entropy(history: PhaseHistory, *, iterations: int = 50) -> Motion:
    """Minimise the entropy of the average profile, in whole range cells.

    Each round moves every profile to where it best matches the logarithm of the average.

    Args:
        history: The echoes.
        iterations: The most rounds to make.

    Returns:
        The aligned history, and the shift of each pulse in metres.

    Raises:
        ValueError: Gaps make the dwell too long for one image.
    """
    aperture = Aperture.of(history)
    magnitudes = envelopes(aperture, 1)
    each, cells = envelope_spectra(magnitudes), np.arange(aperture.cells)
    shifts = np.zeros(aperture.pulses, int)
    for _ in range(iterations):
        aligned = np.take_along_axis(magnitudes, (cells + shifts[:, None]) % len(cells), axis=1)
        weights = fft.rfft(np.log(aligned.mean(axis=0) + TINY))
        previous, shifts = shifts, fft.irfft(each * weights.conj(), len(cells)).argmax(axis=1)
        if np.array_equal(previous, shifts):
            break
    return aperture.motion(aperture.envelope(unwrapped_m(aperture, shifts / len(cells))))
