"""The `auto` method: the simplest model of the motion that the data support."""

import time
from dataclasses import dataclass, replace

import numpy as np

from .._detection import PHASE_NATS, stands_out
from .._history import PhaseHistory
from .._results import Motion, Step
from .._track import PHASE, RANGE, Aperture, Track, unmoved
from ._doppler import centred_motion, strongest
from ._joint_entropy import above_noise, price_of_order, searched
from ._lines import ORDER
from ._phase_entropy import sharpest_phase
from ._polynomial import MOST_ORDER, polished, rigid_fit
from ._search import FEWEST_PULSES, Bounds
from ._sharpness import Fit, each_pulse
from ._tracked import Tracked

# A richer model must be sharper by this many nats, beyond what it gains by fitting the noise.
_MARGIN = 0.015
# A gain that needs no second look.
_PLAIN = 1.0
# Pulses are strong where a phase fitted to the noise of each gains fewer nats than this.
_STRONG = 0.03
_PHASE_SAMPLES = 2**15


@dataclass(frozen=True)
class _Model:
    """`fitted_nats` is the evidence, for each pulse, that the model could make of noise."""

    fit: Fit
    method: str
    reason: str
    fitted_nats: float = 0.0


def automatic(history: PhaseHistory) -> Motion:
    """Try no motion, a polynomial, a phase for each pulse, and a range for each pulse as well."""
    start = time.perf_counter()
    aperture = Aperture.of(history)
    if aperture.pulses < 2 or not aperture.samples.any():
        motion, method, reason = unmoved(history), "none", "fewer than two pulses hold an echo"
        found = stands_out(history)
    else:
        for model in reversed(_models(aperture)):
            moves = model.fit.freedom > 0
            motion = centred_motion(aperture, model.fit.track) if moves else unmoved(history)
            if found := stands_out(motion.history, model.fitted_nats):
                break
        method = model.method
        reason = model.reason if found else "no motion brings a target out of the noise"
    step = Step("autofocus", method, time.perf_counter() - start, reason)
    return replace(motion, target_found=found, steps=(step,))


def _models(aperture: Aperture) -> list[_Model]:
    """From no motion on, each model that is clearly sharper than the one before."""
    tracked = Tracked.of(aperture)
    measured = _phase_adjusted(aperture, tracked.track)
    sharpness, chance = above_noise(aperture, measured)
    starts = [rigid_fit(aperture, track) for track in (measured, tracked.track)]
    reason = "the profiles follow a smooth path"
    strong = tracked.shakes and chance * aperture.pulses < _STRONG
    if not (tracked.is_steady or strong) and aperture.pulses >= FEWEST_PULSES:
        found = searched(aperture, Bounds())
        sharpness, chance = above_noise(aperture, found)
        starts = [(found, ORDER)]
        reason = "single pulses are too faint to align, so a coherent search found the path"

    models = [_Model(sharpness.of(aperture.still()), "none", "the data are in focus as they are")]

    def offer(model: _Model) -> bool:
        best, fit = models[-1].fit, model.fit
        # Where fitting the noise gains much, it gains more than its first-order estimate.
        by_chance = chance * (fit.freedom - best.freedom)
        better = fit.sharpness > best.sharpness + _MARGIN + by_chance * (3 + 15 * by_chance)
        # A correction for each pulse can also sharpen some scatterers of a widely turning target,
        # and so spoil it for the formers. Only true jitter shows in a part of the dwell as well.
        if better and model.fitted_nats and fit.sharpness < best.sharpness + _PLAIN:
            better = sharpness.in_quarters(fit.track) > sharpness.in_quarters(best.track) + 0.01
        if better:
            models.append(model)
        return better

    rough = sharpness.of(measured)
    smooth, order = max(
        ((sharpness.of(track), order) for track, order in starts), key=lambda s: s[0].sharpness
    )
    jitters = tracked.shakes
    if not ((tracked.is_steady or strong) and jitters and rough.sharpness > smooth.sharpness + 1):
        fit = polished(sharpness, smooth.track, max(order, 2), MOST_ORDER, price_of_order(chance))
        offer(_Model(fit, "joint-entropy", f"{reason}, of order {fit.freedom}"))
        fit = replace(sharpness.of(_phase_adjusted(aperture, fit.track)), freedom=aperture.pulses)
        jitters |= offer(
            _Model(fit, "phase-entropy", f"{reason}, but the phase jitters", PHASE_NATS)
        )
    if jitters:
        best = max(models[-1].fit, rough, key=lambda fit: fit.sharpness)
        fit = sharpness.climb(best.track, each_pulse(aperture, PHASE, RANGE), tolerance=3e-3)
        reason = "the target shakes, and each pulse is strong enough to give its range and phase"
        offer(_Model(fit, "pulse-entropy", reason, PHASE_NATS + np.log(aperture.cells)))
    return models


def _phase_adjusted(aperture: Aperture, track: Track) -> Track:
    """The track with each pulse's phase at minimum entropy, judged on the strongest cells."""
    lines = strongest(aperture.profiles(track), max(32, _PHASE_SAMPLES // aperture.pulses))
    adjusted = track.copy()
    adjusted[:, PHASE] += sharpest_phase(aperture, lines, tolerance=3e-3)
    return adjusted
