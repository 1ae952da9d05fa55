"""Tracks that are polynomials in time: fitting them to measurements, and polishing them."""

from dataclasses import replace

import numpy as np
from numpy.polynomial import Legendre, legendre
from scipy import linalg

from .._arrays import FloatArray
from .._track import PHASE, RANGE, SPEED, Aperture, Track, smooth_fit, unwrap
from ._sharpness import Fit, Sharpness

MOST_ORDER = 10
# Beyond this, only the strongest range cells are used.
LARGE_SAMPLES = 2**18
_FEWEST_CELLS = 24


def rigid_modes(aperture: Aperture, order: int) -> FloatArray:
    """Changes to a rigid body's path, up to `order`.

    The speed moves the envelope alone: its carrier phase would only slide the image in Doppler.
    """
    order = min(order, aperture.pulses - 1)
    half_s = float(np.ptp(aperture.times_s)) / 2
    along = (aperture.times_s - aperture.times_s[0]) / half_s - 1
    ranges_m = legendre.legvander(along, order)[:, 1:]
    slopes = legendre.legder(np.eye(order + 1)[:, 1:]) / half_s
    speeds_m_s = legendre.legvander(along, order - 1) @ slopes
    modes = np.stack([ranges_m / aperture.turn_m, ranges_m, speeds_m_s], axis=1)
    modes[:, PHASE, 0] = 0
    # Nor may a change slide it in range, as a speed within the pulses would.
    modes[:, RANGE] -= aperture.lead_s * speeds_m_s.mean(axis=0)

    varying = modes - modes.mean(axis=0)
    weights = (2 * np.pi) ** 2 * aperture.basis @ aperture.basis.T / aperture.samples.size
    products = varying.reshape(-1, order).T @ (weights @ varying).reshape(-1, order)
    root = linalg.cholesky(products + np.diag(1e-12 * products.diagonal() + 1e-12))
    return modes.reshape(-1, order) @ np.linalg.inv(root)


def polished(sharpness: Sharpness, start: Track, order: int, most: int, price: float) -> Fit:
    """Climb at `order`, then two orders higher for as long as each earns `price` nats."""
    aperture = sharpness.aperture
    if aperture.samples.size > LARGE_SAMPLES and aperture.cells > _FEWEST_CELLS:
        cells = max(_FEWEST_CELLS, LARGE_SAMPLES // 2 // aperture.pulses)
        fit = polished(sharpness.of_brightest(start, cells), start, order, most, price)
        return replace(sharpness.of(fit.track), freedom=fit.freedom)
    most = max(1, min(most, aperture.pulses // 3))
    fit = sharpness.climb(start, rigid_modes(aperture, min(order, most)))
    while fit.freedom < most:
        higher = sharpness.climb(fit.track, rigid_modes(aperture, min(fit.freedom + 2, most)))
        if higher.sharpness - fit.sharpness < price * (higher.freedom - fit.freedom):
            break
        fit = higher
    return fit


def rigid_fit(aperture: Aperture, track: Track, most: int = MOST_ORDER) -> tuple[Track, int]:
    """The rigid body's polynomial path that is nearest to a measured track, and its order.

    The envelope gives the speed, and the far finer carrier phase gives the rest.
    """
    times_s = aperture.times_s
    seen = smooth_fit(times_s, track[:, RANGE] + aperture.lead_s * track[:, SPEED], most=most)
    coarse = seen - aperture.lead_s * seen.deriv()
    adjacent = np.diff(aperture.slots) == 1
    if adjacent.sum() < 4:
        return aperture.rigid(coarse), coarse.degree()
    steps = np.diff(track[:, PHASE] - coarse(times_s) / aperture.turn_m)[adjacent]
    middles_s = (times_s[1:] + times_s[:-1])[adjacent] / 2
    rest_m_s = unwrap(steps) * aperture.turn_m / aperture.interval_s
    speed = smooth_fit(middles_s, coarse.deriv()(middles_s) + rest_m_s, most=max(1, most - 1))
    fine = speed.integ().trim(aperture.turn_m / 100)
    speed = fine.deriv()
    walk = np.polyfit(times_s, seen(times_s) - fine(times_s) - aperture.lead_s * speed(times_s), 1)[
        0
    ]
    return aperture.rigid(fine + walk * Legendre.identity(fine.domain)), max(1, fine.degree())
