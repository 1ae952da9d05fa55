"""Everything that returns an echo: targets, the sea, the ground, the room, and antenna leakage."""

from abc import ABC, abstractmethod

import numpy as np

from .._settings import REFERENCES, Ground, Propeller, Scene, Sea, Simulation, Target
from .._signals import Dwell
from ._motion import Motion, RandomProcess, antenna_seen_from_turntable_m
from ._numbers import SPEED_OF_LIGHT_M_S, Floats, Phasors, amplitude
from ._references import reference_amplitude_m
from ._shapes import WIREFRAMES

_MIN_RANGE_M = 0.1  # the radar equation's 1/R^4 stops growing here
_SEA_PATCHES = 600
_GROUND_PATCHES = 300  # that are fixed, and as many that sway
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


class _Carried(_Reflector):
    """Scatterers that a target's motion carries along."""

    def __init__(
        self, simulation: Simulation, scene: Scene, motion: Motion, amplitudes_m: Phasors
    ) -> None:
        self._scene, self.motion = scene, motion
        super().__init__(simulation, amplitudes_m)

    @abstractmethod
    def positions_m(self, times_s: Floats) -> Floats:
        """In the target's frame: [scatterer, 3], or [*times, scatterer, 3] if they move in it."""

    def ranges_m(self, dwell: Dwell, after_s: Floats) -> Floats:
        antenna_m = antenna_seen_from_turntable_m(self._scene, dwell.angle_deg)
        times_s = dwell.trigger_s[:, None] - self._scene.epoch_s + after_s
        ranges_m = self.motion.ranges_m(self.positions_m, antenna_m, times_s)
        return ranges_m + self.motion.jitter_m(dwell.trigger_s)[:, None, None]


class _Target(_Carried):
    def __init__(
        self, simulation: Simulation, scene: Scene, target: Target, random: np.random.Generator
    ) -> None:
        self._target, motion = target, Motion(target, random)
        self._positions_m, amplitudes_m = _scatterers(target, random)
        self._scintillation = RandomProcess.draw(len(amplitudes_m), target.scintillation_hz, random)
        super().__init__(simulation, scene, motion, amplitudes_m)

    def positions_m(self, times_s: Floats) -> Floats:
        return self._positions_m

    def amplitudes(self, times_s: Floats, ranges_m: Floats) -> Phasors:
        steady, spread_db = super().amplitudes(times_s, ranges_m), self._target.scintillation_db
        return steady * self._scintillation.fading(times_s, spread_db) if spread_db else steady

    def frequency_response(self, frequency_hz: Floats) -> Floats | Phasors:
        shape, size_m = self._target.shape, self._target.size_m
        plain = super().frequency_response(frequency_hz)
        if shape in REFERENCES and size_m:
            return plain * reference_amplitude_m(shape, size_m, frequency_hz)
        return plain


class _Propeller(_Carried):
    """Straight blades, each a row of scatterers in phase. The first points along x at the epoch."""

    def __init__(
        self, simulation: Simulation, scene: Scene, motion: Motion, propeller: Propeller
    ) -> None:
        self._propeller, count = propeller, propeller.blades * propeller.scatterers
        radii_m = propeller.radius_m * np.arange(1, propeller.scatterers + 1) / propeller.scatterers
        directions = np.exp(2j * np.pi * np.arange(propeller.blades) / propeller.blades)
        self._in_disc_m = np.outer(directions, radii_m).ravel()
        amplitudes_m = np.full(count, amplitude(propeller.rcs_dbsm) / np.sqrt(count), complex)
        super().__init__(simulation, scene, motion, amplitudes_m)

    def positions_m(self, times_s: Floats) -> Floats:
        propeller = self._propeller
        spun_m = self._in_disc_m * np.exp(2j * np.pi * propeller.rate_hz * times_s[..., None])
        second_axis = [0, 0, 1] if propeller.axis == "y" else [0, 1, 0]
        offsets_m = spun_m.real[..., None] * [1, 0, 0] + spun_m.imag[..., None] * second_axis
        return offsets_m + np.array([propeller.x_m, propeller.y_m, propeller.z_m])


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


class _Ground(_Reflector):
    """Land clutter: fixed patches, and patches of foliage that oscillate in range.

    The mean square speed differs from patch to patch by an exponential law. The speeds of them all
    then have a two-sided exponential distribution, like the Doppler spectrum of windblown trees.
    """

    def __init__(self, simulation: Simulation, ground: Ground, range_m: float) -> None:
        random, count = np.random.default_rng([simulation.seed, *b"ground"]), _GROUND_PATCHES
        near_m, far_m = max(range_m - ground.extent_m / 2, 0), range_m + ground.extent_m / 2
        self._rest_m = random.uniform(near_m, far_m, 2 * count)
        self._sway = RandomProcess.draw(count, 1.5 / ground.period_s, random)
        squares = random.exponential(size=count)
        rates_squared = np.mean(self._sway.rates_rad_s**2, axis=1)
        self._sway_m = ground.speed_m_s * np.sqrt(squares / squares.mean() / rates_squared)
        shares = np.repeat([2 * ground.foliage_share, 2 * (1 - ground.foliage_share)], count)
        amplitudes_m = np.sqrt(shares) * _random_phasors(ground.rcs_dbsm, 2 * count, random)
        super().__init__(simulation, amplitudes_m)

    def ranges_m(self, dwell: Dwell, after_s: Floats) -> Floats:
        sway_m = self._sway_m * self._sway.at(dwell.trigger_s[:, None] + after_s)
        return self._rest_m + np.concatenate([sway_m, np.zeros_like(sway_m)], axis=-1)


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
    found: list[Body] = []
    for number, target in enumerate((scene, *scene.others)):
        body = _Target(
            simulation, scene, target, np.random.default_rng([simulation.seed, 1, number])
        )
        found += [body] if body.count else []
        found += [_Propeller(simulation, scene, body.motion, each) for each in target.propellers]
    if scene.sea:
        found.append(_Sea(simulation, scene.sea, scene.range_m))
    if ground := scene.ground:
        range_m = scene.range_m if ground.range_m is None else ground.range_m
        found.append(_Ground(simulation, ground, range_m))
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
