"""Everything that returns an echo: targets, the sea, the room, and antenna leakage."""

from abc import ABC, abstractmethod

import numpy as np

from .._settings import REFERENCES, Scene, Sea, Simulation, Target
from .._signals import Dwell
from ._motion import Motion, RandomProcess, antenna_seen_from_turntable_m
from ._numbers import SPEED_OF_LIGHT_M_S, Floats, Phasors, amplitude
from ._references import reference_amplitude_m
from ._shapes import WIREFRAMES

_MIN_RANGE_M = 0.1  # the radar equation's 1/R^4 stops growing here
_SEA_PATCHES = 600
_ROOM_SCATTERERS = 24


class Body(ABC):
    """A set of point scatterers.

    The received amplitude over the transmitted one is `amplitudes` times `frequency_response`.
    """

    count: int

    @abstractmethod
    def ranges_m(self, dwell: Dwell, after_s: Floats) -> Floats:
        """Ranges [segment, instant, scatterer] at times [segment, instant] after each trigger."""

    @abstractmethod
    def amplitudes(self, times_s: Floats, ranges_m: Floats) -> Phasors:
        """Amplitudes [segment, scatterer] at `times_s` [segment] after the first trigger."""

    @abstractmethod
    def frequency_response(self, frequency_hz: Floats) -> Floats | Phasors:
        """The frequency-dependent factor of the amplitude, which all the scatterers share."""


class _Reflector(Body):
    """A body whose amplitude follows the radar equation: G lambda sqrt(rcs) / ((4 pi)^1.5 R^2)."""

    def __init__(self, simulation: Simulation, amplitudes_m: Phasors) -> None:
        self.count = len(amplitudes_m)
        self._factors = amplitudes_m * 10 ** (simulation.antenna_gain_db / 10) / (4 * np.pi) ** 1.5

    def amplitudes(self, times_s: Floats, ranges_m: Floats) -> Phasors:
        return self._factors / np.maximum(ranges_m, _MIN_RANGE_M) ** 2

    def frequency_response(self, frequency_hz: Floats) -> Floats | Phasors:
        return SPEED_OF_LIGHT_M_S / frequency_hz


class _Target(_Reflector):
    def __init__(
        self, simulation: Simulation, scene: Scene, target: Target, random: np.random.Generator
    ) -> None:
        self._scene, self._target = scene, target
        self._motion = Motion(target, random)
        self._positions_m, amplitudes_m = _scatterers(target, random)
        self._scintillation = RandomProcess.draw(len(amplitudes_m), target.scintillation_hz, random)
        super().__init__(simulation, amplitudes_m)

    def ranges_m(self, dwell: Dwell, after_s: Floats) -> Floats:
        antenna_m = antenna_seen_from_turntable_m(self._scene, dwell.angle_deg)
        times_s = dwell.trigger_s[:, None] - self._scene.epoch_s + after_s
        ranges_m = self._motion.ranges_m(self._positions_m, antenna_m, times_s)
        return ranges_m + self._motion.jitter_m(dwell.trigger_s)[:, None, None]

    def amplitudes(self, times_s: Floats, ranges_m: Floats) -> Phasors:
        steady, spread_db = super().amplitudes(times_s, ranges_m), self._target.scintillation_db
        return steady * self._scintillation.fading(times_s, spread_db) if spread_db else steady

    def frequency_response(self, frequency_hz: Floats) -> Floats | Phasors:
        shape, size_m = self._target.shape, self._target.size_m
        plain = super().frequency_response(frequency_hz)
        if shape in REFERENCES and size_m:
            return plain * reference_amplitude_m(shape, size_m, frequency_hz)
        return plain


class _Sea(_Reflector):
    """Sea clutter: patches that oscillate in range with the waves, and fade log-normally."""

    def __init__(self, simulation: Simulation, sea: Sea, range_m: float) -> None:
        self._sea, random = sea, np.random.default_rng([simulation.seed, *b"sea"])
        near_m, far_m = max(range_m - sea.extent_m / 2, 0), range_m + sea.extent_m / 2
        self._rest_m = random.uniform(near_m, far_m, _SEA_PATCHES)
        self._sway = RandomProcess.draw(_SEA_PATCHES, 1.5 / sea.period_s, random)
        self._sway_m = sea.speed_m_s / np.sqrt(np.mean(self._sway.rates_rad_s**2))
        self._texture = RandomProcess.draw(_SEA_PATCHES, 5 / sea.period_s, random)
        super().__init__(simulation, _random_phasors(sea.rcs_dbsm, _SEA_PATCHES, random))

    def ranges_m(self, dwell: Dwell, after_s: Floats) -> Floats:
        return self._rest_m + self._sway_m * self._sway.at(dwell.trigger_s[:, None] + after_s)

    def amplitudes(self, times_s: Floats, ranges_m: Floats) -> Phasors:
        texture = self._texture.fading(times_s, self._sea.spikiness_db)
        return super().amplitudes(times_s, ranges_m) * texture


class _Room(_Reflector):
    def __init__(self, simulation: Simulation, rcs_dbsm: float) -> None:
        random = np.random.default_rng([simulation.seed, *b"room"])
        self._ranges_m = simulation.impairments.room_m * random.uniform(0.3, 1, _ROOM_SCATTERERS)
        super().__init__(simulation, _random_phasors(rcs_dbsm, _ROOM_SCATTERERS, random))

    def ranges_m(self, dwell: Dwell, after_s: Floats) -> Floats:
        return np.broadcast_to(self._ranges_m, (*after_s.shape, self.count))


class _Leakage(Body):
    count = 1

    def __init__(self, range_m: float, coupling_db: float) -> None:
        self._range_m, self._coupling = range_m, amplitude(coupling_db)

    def ranges_m(self, dwell: Dwell, after_s: Floats) -> Floats:
        return np.full((*after_s.shape, 1), self._range_m)

    def amplitudes(self, times_s: Floats, ranges_m: Floats) -> Phasors:
        return np.full(ranges_m.shape, self._coupling, complex)

    def frequency_response(self, frequency_hz: Floats) -> Floats:
        return np.ones_like(frequency_hz)


def bodies(simulation: Simulation, scene: Scene) -> list[Body]:
    """Build the scene's bodies. Each has its own random stream, so adding one changes no other."""
    found: list[Body] = [
        _Target(simulation, scene, target, np.random.default_rng([simulation.seed, 1, number]))
        for number, target in enumerate((scene, *scene.others))
        if target.shape != "none" or target.points
    ]
    if scene.sea:
        found.append(_Sea(simulation, scene.sea, scene.range_m))
    impairments = simulation.impairments
    if impairments.room_dbsm is not None:
        found.append(_Room(simulation, impairments.room_dbsm))
    if impairments.leakage_db is not None:
        found.append(_Leakage(impairments.leakage_m, impairments.leakage_db))
    return found


def _scatterers(target: Target, random: np.random.Generator) -> tuple[Floats, Phasors]:
    positions_m = [np.array([(p.x_m, p.y_m, p.z_m) for p in target.points]).reshape(-1, 3)]
    phases_rad = np.radians([p.phase_deg for p in target.points])
    amplitudes_m = [np.exp(1j * phases_rad) * [amplitude(p.rcs_dbsm) for p in target.points]]
    if wireframe := WIREFRAMES.get(target.shape):
        positions, shares = wireframe.scatter(target.scatterers or wireframe.scatterers, random)
        rcs_dbsm = wireframe.rcs_dbsm if target.rcs_dbsm is None else target.rcs_dbsm
        positions_m.append(positions * (target.size_m or wireframe.size_m))
        amplitudes_m.append(shares * amplitude(rcs_dbsm))
    elif target.shape != "none":
        positions_m.append(np.zeros((1, 3)))
        amplitudes_m.append(np.array([amplitude(target.rcs_dbsm or 0.0)]))
    return np.concatenate(positions_m), np.concatenate(amplitudes_m).astype(complex)


def _random_phasors(rcs_dbsm: float, count: int, random: np.random.Generator) -> Phasors:
    return amplitude(rcs_dbsm) / np.sqrt(count) * np.exp(2j * np.pi * random.random(count))
