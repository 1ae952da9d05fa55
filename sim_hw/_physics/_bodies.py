"""All that sends an echo back: targets, the sea, the room, and the leak between the antennas."""

from abc import ABC, abstractmethod

import numpy as np

from .._settings import REFERENCES, Scene, Sea, Simulation, Target
from .._signals import Look
from ._motion import Motion, Wander, antenna_seen_from_turntable_m
from ._numbers import LIGHT_M_S, Floats, Phasors, amplitude
from ._references import reference_amplitude_m
from ._shapes import DRAWINGS

_NEAREST_M = 0.1  # the radar equation's 1/R^4 stops growing here
_SEA_PATCHES = 600
_ROOM_SCATTERERS = 24


class Body(ABC):
    """Point scatterers. An echo's amplitude, over that sent, is its strength times the colour."""

    count: int

    @abstractmethod
    def ranges_m(self, look: Look, after_s: Floats) -> Floats:
        """[segment, instant, scatterer], at times [segment, instant] after each trigger."""

    @abstractmethod
    def strengths(self, times_s: Floats, ranges_m: Floats) -> Phasors:
        """[segment, scatterer], at one time [segment] after the first trigger."""

    @abstractmethod
    def colour(self, frequency_hz: Floats) -> Floats | Phasors:
        """The part that depends on frequency, which all the scatterers share."""


class _Reflector(Body):
    """Obeys the radar equation: G lambda sqrt(rcs) / ((4 pi)^1.5 R^2)."""

    def __init__(self, simulation: Simulation, amplitudes_m: Phasors) -> None:
        self.count = len(amplitudes_m)
        self._factors = amplitudes_m * 10 ** (simulation.antenna_gain_db / 10) / (4 * np.pi) ** 1.5

    def strengths(self, times_s: Floats, ranges_m: Floats) -> Phasors:
        return self._factors / np.maximum(ranges_m, _NEAREST_M) ** 2

    def colour(self, frequency_hz: Floats) -> Floats | Phasors:
        return LIGHT_M_S / frequency_hz


class _Target(_Reflector):
    def __init__(
        self, simulation: Simulation, scene: Scene, target: Target, random: np.random.Generator
    ) -> None:
        self._scene, self._target = scene, target
        self._motion = Motion(target, random)
        self._places_m, amplitudes_m = _scatterers(target, random)
        self._glint = Wander.draw(len(amplitudes_m), target.scintillation_hz, random)
        super().__init__(simulation, amplitudes_m)

    def ranges_m(self, look: Look, after_s: Floats) -> Floats:
        antenna_m = antenna_seen_from_turntable_m(self._scene, look.angle_deg)
        times_s = look.trigger_s[:, None] - self._scene.epoch_s + after_s
        ranges_m = self._motion.ranges_m(self._places_m, antenna_m, times_s)
        return ranges_m + self._motion.jitter_m(look.trigger_s)[:, None, None]

    def strengths(self, times_s: Floats, ranges_m: Floats) -> Phasors:
        steady, spread_db = super().strengths(times_s, ranges_m), self._target.scintillation_db
        return steady * self._glint.fading(times_s, spread_db) if spread_db else steady

    def colour(self, frequency_hz: Floats) -> Floats | Phasors:
        shape, size_m, plain = self._target.shape, self._target.size_m, super().colour(frequency_hz)
        if shape in REFERENCES and size_m:
            return plain * reference_amplitude_m(shape, size_m, frequency_hz)
        return plain


class _Sea(_Reflector):
    """Patches of water that ride to and fro on the waves, and flare up now and then."""

    def __init__(self, simulation: Simulation, sea: Sea, range_m: float) -> None:
        self._sea, random = sea, np.random.default_rng([simulation.seed, *b"sea"])
        near_m, far_m = max(range_m - sea.extent_m / 2, 0), range_m + sea.extent_m / 2
        self._rest_m = random.uniform(near_m, far_m, _SEA_PATCHES)
        self._sway = Wander.draw(_SEA_PATCHES, 1.5 / sea.period_s, random)
        self._sway_m = sea.speed_m_s / np.sqrt(np.mean(self._sway.rates_rad_s**2))
        self._texture = Wander.draw(_SEA_PATCHES, 5 / sea.period_s, random)
        super().__init__(simulation, _equal_shares(sea.rcs_dbsm, _SEA_PATCHES, random))

    def ranges_m(self, look: Look, after_s: Floats) -> Floats:
        return self._rest_m + self._sway_m * self._sway.at(look.trigger_s[:, None] + after_s)

    def strengths(self, times_s: Floats, ranges_m: Floats) -> Phasors:
        texture = self._texture.fading(times_s, self._sea.spikiness_db)
        return super().strengths(times_s, ranges_m) * texture


class _Room(_Reflector):
    def __init__(self, simulation: Simulation, rcs_dbsm: float) -> None:
        random = np.random.default_rng([simulation.seed, *b"room"])
        self._ranges_m = simulation.impairments.room_m * random.uniform(0.3, 1, _ROOM_SCATTERERS)
        super().__init__(simulation, _equal_shares(rcs_dbsm, _ROOM_SCATTERERS, random))

    def ranges_m(self, look: Look, after_s: Floats) -> Floats:
        return np.broadcast_to(self._ranges_m, (*after_s.shape, self.count))


class _Leak(Body):
    count = 1

    def __init__(self, range_m: float, coupling_db: float) -> None:
        self._range_m, self._coupling = range_m, amplitude(coupling_db)

    def ranges_m(self, look: Look, after_s: Floats) -> Floats:
        return np.full((*after_s.shape, 1), self._range_m)

    def strengths(self, times_s: Floats, ranges_m: Floats) -> Phasors:
        return np.full(ranges_m.shape, self._coupling, complex)

    def colour(self, frequency_hz: Floats) -> Floats:
        return np.ones_like(frequency_hz)


def bodies(simulation: Simulation, scene: Scene) -> list[Body]:
    """Each has its own random numbers, so that adding or removing one changes no other."""
    found: list[Body] = [
        _Target(simulation, scene, target, np.random.default_rng([simulation.seed, 1, number]))
        for number, target in enumerate((scene, *scene.others))
        if target.shape != "none" or target.points
    ]
    if scene.sea:
        found.append(_Sea(simulation, scene.sea, scene.range_m))
    flaws = simulation.impairments
    if flaws.room_dbsm is not None:
        found.append(_Room(simulation, flaws.room_dbsm))
    if flaws.leakage_db is not None:
        found.append(_Leak(flaws.leakage_m, flaws.leakage_db))
    return found


def _scatterers(target: Target, random: np.random.Generator) -> tuple[Floats, Phasors]:
    places_m = [np.array([(p.x_m, p.y_m, p.z_m) for p in target.points]).reshape(-1, 3)]
    phases_rad = np.radians([p.phase_deg for p in target.points])
    amplitudes_m = [np.exp(1j * phases_rad) * [amplitude(p.rcs_dbsm) for p in target.points]]
    if drawing := DRAWINGS.get(target.shape):
        places, shares = drawing.scatter(target.scatterers or drawing.scatterers, random)
        rcs_dbsm = drawing.rcs_dbsm if target.rcs_dbsm is None else target.rcs_dbsm
        places_m.append(places * (target.size_m or drawing.size_m))
        amplitudes_m.append(shares * amplitude(rcs_dbsm))
    elif target.shape != "none":
        places_m.append(np.zeros((1, 3)))
        amplitudes_m.append(np.array([amplitude(target.rcs_dbsm or 0.0)]))
    return np.concatenate(places_m), np.concatenate(amplitudes_m).astype(complex)


def _equal_shares(rcs_dbsm: float, count: int, random: np.random.Generator) -> Phasors:
    return amplitude(rcs_dbsm) / np.sqrt(count) * np.exp(2j * np.pi * random.random(count))
