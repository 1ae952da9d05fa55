"""The transmitter, the scene and the receiver, put together."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .._settings import Scene, Simulation
from .._signals import Look
from ._bodies import bodies
from ._deramp import beat
from ._emission import Emission
from ._intermediate import intermediate, listening
from ._numbers import BLOCK_VALUES, Floats, amplitude, phasor
from ._path import Path

_OHMS = 50.0
_THERMAL_W_PER_HZ = 1.380649e-23 * 290
_MOST_DRIFT_DB = 60.0
_LONGEST_BLOCK_S = 0.1  # or a fast target would run far within one


class World:
    """All that lies between the generator's output and the digitizer's input."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self._emission: Emission | None = None
        self.set_scene(simulation.scene)

    def set_scene(self, scene: Scene) -> None:
        """Swap what stands before the antenna. The room and the radar's flaws stay."""
        flaws = self._simulation.impairments
        self._paths = [Path(body, flaws) for body in bodies(self._simulation, scene)]

    def volts(self, look: Look) -> NDArray[np.float32]:
        """At the digitizer's input, thermal noise included: [segment, sample, channel]."""
        volts = np.empty((len(look.trigger_s), look.samples, len(look.channels)), np.float32)
        for column, channel in enumerate(look.channels):
            volts[..., column] = self._noise(look, channel)
        paths = self._paths
        if not (look.carrier.rf_on and paths):
            return volts
        receive = self._if_outputs if self._simulation.wiring == "if" else self._deramp_outputs
        for rows in _blocks(look, max(path.body.count for path in paths)):
            outputs = receive(paths, _part(look, rows))
            for channel, output in zip(self._simulation.channels, outputs, strict=False):
                if channel in look.channels:
                    volts[rows, :, look.channels.index(channel)] += output
        return volts

    def _deramp_outputs(self, paths: list[Path], look: Look) -> list[Floats]:
        flaws, emission = self._simulation.impairments, self._emitted(look)
        mixed = np.sum([beat(path, emission, look) for path in paths], axis=0)
        mixed *= self._peak_v(look).conjugate()
        skew = amplitude(flaws.iq_gain_db) * np.exp(1j * np.radians(flaws.iq_phase_deg))
        return [mixed.real, (mixed * complex(skew)).imag]

    def _if_outputs(self, paths: list[Path], look: Look) -> list[Floats]:
        emission, if_hz = self._emitted(look), self._simulation.intermediate_hz
        # An unlocked generator runs off its own crystal, taken to be a tenth of a ppm out.
        offset_hz = 0.0 if look.carrier.locked else 1e-7 * look.carrier.frequency_hz
        peak_v = self._peak_v(look) * phasor(offset_hz * (look.bench_time_s + look.trigger_s))
        echoes = [intermediate(path, emission, look, if_hz, peak_v) for path in paths]
        return [np.sum(echoes, axis=0) * listening(look)]

    def _peak_v(self, look: Look) -> complex:
        """What the receiver would give if all the power sent came back."""
        simulation, hours = self._simulation, look.bench_time_s / 3600
        flaws = simulation.impairments
        level_dbm = (
            look.carrier.power_dbm
            + simulation.amplifier_gain_db
            + simulation.receiver_gain_db
            + flaws.gain_db
            + min(max(flaws.drift_db_per_h * hours, -_MOST_DRIFT_DB), _MOST_DRIFT_DB)
        )
        drift = np.exp(1j * np.radians(flaws.drift_deg_per_h * hours))
        return complex(math.sqrt(2 * _OHMS * 1e-3) * amplitude(level_dbm) * drift)

    def _noise(self, look: Look, channel: int) -> Floats:
        simulation = self._simulation
        # Both sidebands of the carrier fall into each output of the deramp mixer.
        band_hz = look.sample_rate_hz / (2 if simulation.wiring == "if" else 1)
        gain = amplitude(simulation.noise_figure_db + simulation.receiver_gain_db)
        random = np.random.default_rng([simulation.seed, 2, channel, *look.noise_key])
        noise = random.standard_normal((len(look.trigger_s), look.samples), np.float32)
        noise *= math.sqrt(_THERMAL_W_PER_HZ * band_hz * _OHMS) * gain
        return noise

    def _emitted(self, look: Look) -> Emission:
        emission, modulated = self._emission, look.carrier.modulated
        if not (
            emission and emission.baseband is look.baseband and emission.modulated == modulated
        ):
            bow_hz = self._simulation.impairments.nonlinearity_hz
            emission = self._emission = Emission(look.baseband, modulated, bow_hz)
        return emission


def _blocks(look: Look, scatterers: int) -> Iterator[slice]:
    """Runs of segments that share a trigger edge, and are few enough to keep memory flat."""
    most = max(BLOCK_VALUES // max(look.samples, 8 * scatterers), 1)
    start = 0
    while start < len(look.trigger_s):
        rows = slice(start, start + most)
        alike = look.trigger_sample[rows] == look.trigger_sample[start]
        alike &= np.abs(look.trigger_s[rows] - look.trigger_s[start]) < _LONGEST_BLOCK_S
        stop = start + int(np.argmin(np.append(alike, False)))
        yield slice(start, stop)
        start = stop


def _part(look: Look, rows: slice) -> Look:
    return replace(
        look,
        trigger_s=look.trigger_s[rows],
        trigger_sample=look.trigger_sample[rows],
        delay_s=look.delay_s[rows],
    )
