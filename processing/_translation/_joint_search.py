"""The search for a faint target's path, repeated with a wider beam while the evidence is weak."""

from dataclasses import replace

import numpy as np
from scipy import fft

from .._detection import NOISE_EVIDENCE_NATS, evidence_nats
from .._numerics import detection_threshold, noise_floor, power, unit_power
from ._aperture import Aperture, Track
from ._polynomial import LARGE_SAMPLES, rigid_modes
from ._radon_fourier import ORDER
from ._search import Bounds, beam_search
from ._sharpness import Sharpness

_BEAMS = 40, 300  # the number of paths that the quick and the thorough search carry
# A false path can gather a part of the target's evidence, but seldom more than this.
_CERTAIN_NATS = 3.5 * NOISE_EVIDENCE_NATS
_MAX_REFINED = 8  # paths; each costs tens of images, and the true one is seldom further down


def joint_search(aperture: Aperture, bounds: Bounds) -> Track:
    """The fourth-order track, range and phase together, that gives the most evidence."""
    aperture = whitened(aperture)
    if not (affordable := min(LARGE_SAMPLES // aperture.samples.size, _MAX_REFINED)):
        return beam_search(aperture, bounds, _BEAMS[-1])[0]
    modes = rigid_modes(aperture, ORDER)
    found: list[tuple[float, Track]] = []
    for beam in _BEAMS:
        tracks = beam_search(aperture, bounds, beam)
        sharpness = Sharpness.above_noise(aperture, tracks[0])
        starts = sorted(map(sharpness.of, tracks))[-affordable:]
        best = max(sharpness.maximise(start.track, modes) for start in starts).track
        found.append((evidence_nats(aperture.motion(best).history), best))
        if found[-1][0] > _CERTAIN_NATS:
            break
    return max(found, key=lambda pair: pair[0])[1]


def whitened(aperture: Aperture) -> Aperture:
    """Scale each range cell that is above the noise down to it, which suppresses clutter."""
    profiles = aperture.profiles()
    levels = power(profiles)
    threshold = noise_floor(levels) * detection_threshold(levels.size, aperture.pulses)
    profiles *= np.maximum(levels.mean(axis=0) / np.float32(threshold), 1) ** -0.5
    return replace(aperture, samples=unit_power(fft.fft(profiles)))
