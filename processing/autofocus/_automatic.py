"""The `auto` method: the simplest model of the motion that the data support."""

import time
from dataclasses import dataclass, replace

import numpy as np

from .._detection import PHASE_NATS, stands_out
from .._history import PhaseHistory
from .._results import Motion, Step
from .._track import PHASE, RANGE, Aperture, Track, unmoved
from ._doppler import centred_motion, strongest
from ._joint_entropy import above_noise, levelled, price_of_order, searched
from ._lines import ORDER
from ._phase_entropy import sharpest_phase
from ._polynomial import MOST_ORDER, polished, rigid_fit
from ._search import FEWEST_PULSES, Bounds
from ._sharpness import Fit, Sharpness, each_pulse
from ._tracked import Tracked

# A richer model must be sharper by this many nats, beyond what it gains by fitting the noise.
_MARGIN = 0.015
# A gain that needs no second look.
_PLAIN = 1.0
# And one that no correction brings.
_BEYOND_REACH = 3.0
# Pulses are strong where a phase fitted to the noise of each gains fewer nats than this.
_STRONG = 0.03
# What walks less than this may be clutter that hides a moving target.
_STANDING_CELLS = 2
# With more than this share of the pulses far from the path, the path may be a false one.
_FEW_STRAYS = 0.05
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


class _Ladder:
    """From no motion on, each model that is clearly sharper than the one before."""

    def __init__(self, aperture: Aperture, best_guess: Track) -> None:
        self.sharpness, self.chance = above_noise(aperture, best_guess)
        still = self.sharpness.of(aperture.still())
        self.models = [_Model(still, "none", "the data are in focus as they are")]

    def price(self, freedom: int) -> float:
        """The nats that so many more fitted numbers must gain."""
        # Where fitting the noise gains much, it gains more than its first-order estimate.
        by_chance = self.chance * freedom
        return _MARGIN + by_chance * (3 + 15 * by_chance)

    def beats(self, fit: Fit, simpler: Fit) -> bool:
        return fit.sharpness > simpler.sharpness + self.price(fit.freedom - simpler.freedom)

    def offer(self, model: _Model) -> bool:
        best, fit = self.models[-1].fit, model.fit
        better = self.beats(fit, best) and _matters(self.sharpness.aperture, fit.track)
        # A correction for each pulse can also sharpen some scatterers of a widely turning target,
        # and so spoil it for the formers. Only true jitter shows in a part of the dwell as well.
        if better and model.fitted_nats and fit.sharpness < best.sharpness + _PLAIN:
            in_quarters = self.sharpness.in_quarters
            better = in_quarters(fit.track) > in_quarters(best.track) + _MARGIN
        if better:
            self.models.append(model)
        return better


def _models(aperture: Aperture) -> list[_Model]:
    tracked = Tracked.of(aperture)
    measured = _phase_adjusted(aperture, tracked.track)
    ladder = _Ladder(aperture, measured)
    smooth, reason = _smooth(ladder.sharpness, measured), "the profiles follow a smooth path"
    trusted = tracked.is_steady or (tracked.shakes and ladder.chance * aperture.pulses < _STRONG)
    standing = tracked.walk_cells < _STANDING_CELLS
    doubtful = tracked.strays > _FEW_STRAYS or (
        standing and _is_diffuse(ladder.sharpness, measured)
    )
    if doubtful and aperture.pulses >= FEWEST_PULSES:
        found = searched(aperture, Bounds())
        if not trusted:
            ladder = _Ladder(aperture, found)
            reason = "single pulses are too faint to align, so a coherent search found the path"
        elif levelled_ladder := _through_clutter(ladder.sharpness, found, measured):
            ladder, trusted = levelled_ladder, False
            reason = "a coherent search found a path through the clutter"
        fit = replace(ladder.sharpness.of(found), freedom=ORDER)
        smooth = smooth if trusted and smooth.sharpness > fit.sharpness else fit

    sharpness, jitters = ladder.sharpness, tracked.shakes
    rough = sharpness.of(measured)
    if not (trusted and jitters and rough.sharpness > smooth.sharpness + _PLAIN):
        smooth, phased = _polished(ladder, smooth)
        ladder.offer(_Model(smooth, "joint-entropy", f"{reason}, of order {smooth.freedom}"))
        reason += ", but the phase jitters"
        jitters |= ladder.offer(_Model(phased, "phase-entropy", reason, PHASE_NATS))
    if jitters and ladder.price(2 * aperture.pulses) < _BEYOND_REACH:
        best = max(ladder.models[-1].fit, rough, key=lambda fit: fit.sharpness)
        fit = _unshaken(sharpness, best.track)
        reason = "the target shakes, and each pulse is strong enough to give its range and phase"
        ladder.offer(_Model(fit, "pulse-entropy", reason, PHASE_NATS + np.log(aperture.cells)))
    return ladder.models


def _unshaken(sharpness: Sharpness, track: Track) -> Fit:
    """The sharpest range and phase for each pulse."""
    modes = each_pulse(sharpness.aperture, PHASE, RANGE)
    fit = sharpness.climb(track, modes, tolerance=3e-3)
    if (moved := sharpness.rematched(fit.track)) is None:
        return fit
    return max(fit, sharpness.climb(moved, modes, tolerance=3e-3), key=lambda fit: fit.sharpness)


def _is_diffuse(sharpness: Sharpness, track: Track) -> bool:
    """Whether the image is little sharper than the same pulses scattered at random."""
    aperture = sharpness.aperture
    extent = [1, aperture.cells * aperture.cell_m, 0]
    scattered = np.random.default_rng(0).random(track.shape) * extent
    return sharpness.of(track).sharpness < sharpness.of(scattered).sharpness + 2 * _PLAIN


def _through_clutter(sharpness: Sharpness, moving: Track, measured: Track) -> _Ladder | None:
    """A ladder on levelled data, if the alignment held on to clutter and missed what is `moving`.

    Clutter is speckle: turned down it is no longer sharp, and smeared it loses little.
    """
    if sharpness.of(moving).sharpness < sharpness.of(measured).sharpness - _PLAIN:
        return None
    ladder = _Ladder(levelled(sharpness.aperture), moving)
    gain = ladder.sharpness.of(moving).sharpness - ladder.sharpness.of(measured).sharpness
    return ladder if gain > 10 * _MARGIN else None


def _matters(aperture: Aperture, track: Track) -> bool:
    """Whether the track does more than slide the image across its pixels."""
    steps = np.diff(track[:, PHASE])
    drift = np.angle(np.exp(2j * np.pi * steps).sum()) / (2 * np.pi) * aperture.slots
    phases = np.exp(2j * np.pi * (track[:, PHASE] - drift))
    # Both limits come to a tenth of a radian, RMS.
    return bool(track[:, RANGE].std() > 0.055 * aperture.cell_m or abs(phases.mean()) < 0.995)


def _smooth(sharpness: Sharpness, track: Track) -> Fit:
    smooth, order = rigid_fit(sharpness.aperture, track)
    return replace(sharpness.of(smooth), freedom=order)


def _polished(ladder: _Ladder, smooth: Fit) -> tuple[Fit, Fit]:
    """The best polynomial track near `smooth`, and the same with a free phase for each pulse."""
    sharpness, aperture = ladder.sharpness, ladder.sharpness.aperture

    def polish(start: Fit) -> Fit:
        order = max(start.freedom, 2)
        return polished(sharpness, start.track, order, MOST_ORDER, price_of_order(ladder.chance))

    smooth = polish(smooth)
    phased = sharpness.of(_phase_adjusted(aperture, smooth.track))
    phased = replace(phased, freedom=aperture.pulses)
    if ladder.beats(phased, smooth):
        # A free phase may only have stepped over a ridge to a better polynomial.
        other = polish(_smooth(sharpness, phased.track))
        smooth = other if ladder.beats(other, smooth) else smooth
    return smooth, phased


def _phase_adjusted(aperture: Aperture, track: Track) -> Track:
    """The track with each pulse's phase at minimum entropy, judged on the strongest cells."""
    lines = strongest(aperture.profiles(track), max(32, _PHASE_SAMPLES // aperture.pulses))
    adjusted = track.copy()
    adjusted[:, PHASE] += sharpest_phase(aperture, lines, tolerance=3e-3)
    return adjusted
