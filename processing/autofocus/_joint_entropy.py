"""Joint range alignment and phase adjustment by minimum entropy (Zhang et al. 2013)."""

from dataclasses import replace

import numpy as np
from scipy import fft

from .._arrays import power
from .._detection import CONVINCING_NATS, evidence, noise_power
from .._history import PhaseHistory
from .._results import Motion
from .._track import Aperture, Track, unit_power, unmoved
from ._doppler import centred_motion
from ._lines import ORDER
from ._polynomial import LARGE_SAMPLES, MOST_ORDER, polished, rigid_fit, rigid_modes
from ._search import FEWEST_PULSES, Bounds, search
from ._sharpness import Sharpness, image_of, negentropy
from ._tracked import Tracked

# The search is repeated with a wider beam until the evidence is beyond doubt.
_BEAMS = (40, 300)
_BEYOND_DOUBT_NATS = 3.5 * CONVINCING_NATS
_MOST_CLIMBS = 8
# Pixels count from this many times the noise's power.
_FLOOR = 5
# No richer model is worth less than this, in nats for each coefficient.
_LEAST_PRICE = 2e-3


def joint_entropy(
    history: PhaseHistory,
    *,
    max_order: int = MOST_ORDER,
    max_speed_m_s: float | None = None,
    max_acceleration_m_s2: float | None = None,
    max_jerk_m_s3: float | None = None,
) -> Motion:
    """Find the polynomial motion that gives the image least entropy, however faint one pulse is.

    The order rises until two more coefficients bring nothing. A coherent search gives the start,
    unless the profiles are strong enough to show it and no bound is given.

    Args:
        max_speed_m_s: With the other two, bounds of the coarse search at mid-dwell. By default no
            term carries the target further than one range window in the dwell, nor exceeds
            340 m/s, 50 m/s^2 or 150 m/s^3.
    """
    if max_order < 1:
        raise ValueError(f"max_order must be at least 1, not {max_order}")
    bounds = Bounds(max_speed_m_s, max_acceleration_m_s2, max_jerk_m_s3)
    aperture = Aperture.of(history)
    if aperture.pulses < 2:
        return unmoved(history)
    tracked = Tracked.of(aperture)
    if aperture.pulses < FEWEST_PULSES or (tracked.is_steady and bounds == Bounds()):
        start = tracked.track
    else:
        start = searched(aperture, bounds)
    sharpness, chance = above_noise(aperture, start)
    start, order = rigid_fit(aperture, start, max_order)
    fit = polished(sharpness, start, max(order, 2), max_order, price_of_order(chance))
    return centred_motion(aperture, fit.track, {"polynomial_order": fit.freedom})


def searched(aperture: Aperture, bounds: Bounds) -> Track:
    """The best fourth-order track that a search finds, looking harder while it is in doubt."""
    aperture = levelled(aperture)
    modes = rigid_modes(aperture, ORDER)
    found: list[tuple[float, Track]] = []
    size = max(aperture.samples.size, LARGE_SAMPLES // _MOST_CLIMBS)
    if size > LARGE_SAMPLES:
        return search(aperture, bounds, _BEAMS[-1])[0]
    for beam in _BEAMS:
        tracks = search(aperture, bounds, beam)
        sharpness, _ = above_noise(aperture, tracks[0])
        tracks.sort(key=lambda track: -sharpness.of(track).sharpness)
        fits = [sharpness.climb(t, modes, tolerance=4e-3) for t in tracks[: LARGE_SAMPLES // size]]
        best = max(fits, key=lambda fit: fit.sharpness).track
        found.append((evidence(aperture.motion(best).history), best))
        if found[-1][0] > _BEYOND_DOUBT_NATS:
            break
    return max(found, key=lambda pair: pair[0])[1]


def levelled(aperture: Aperture) -> Aperture:
    """With each range cell turned down to the usual level. Clutter stays in its cells."""
    profiles = aperture.profiles()
    levels = power(profiles)
    # A mean this far above the noise is no accident.
    usual = noise_power(levels) * (1 + 5 * aperture.pulses**-0.5)
    profiles *= np.maximum(levels.mean(axis=0) / np.float32(usual), 1) ** -0.5
    return replace(aperture, samples=unit_power(fft.fft(profiles)))


def above_noise(aperture: Aperture, track: Track) -> tuple[Sharpness, float]:
    """Entropy of what stands above the noise, and the nats that fitting one number to noise gains.

    The latter is the variance of the slope over twice the curvature, as in Takeuchi's criterion.
    """
    pixels = power(image_of(aperture, aperture.corrected(track)))
    noise = noise_power(pixels)
    measure = negentropy(_FLOOR * noise)
    excess = float(np.maximum(pixels - _FLOOR * noise, 0).mean()) - noise * np.exp(-_FLOOR)
    share = max(excess, CONVINCING_NATS * noise / aperture.samples.size)
    weights = measure(pixels)[1]
    weighted = weights * pixels
    typical = float(np.vdot(weights, weighted)) / (float(weighted.sum()) or 1.0)
    return Sharpness(aperture, measure, share), noise * typical / (
        2 * share * aperture.samples.size
    )


def price_of_order(chance: float) -> float:
    """What one more coefficient must gain, in nats. In deep noise it opens new local summits."""
    return max(chance * (12 + 8000 * chance), _LEAST_PRICE)
