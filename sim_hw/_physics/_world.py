"""The transmitter, the scene and the receiver, put together."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from .._settings import Scene, Simulation
from .._signals import Dwell
from ._bodies import bodies
from ._deramp import beat
from ._emission import Emission
from ._interference import Interferer
from ._intermediate import if_signal, receiver_gate
from ._numbers import BLOCK_VALUES, Floats, Phasors, amplitude, normal_per_pulse, phasor
from ._path import Path
from ._responses import input_response

_OHMS = 50.0
_THERMAL_W_PER_HZ = 1.380649e-23 * 290
_MAX_DRIFT_DB = 60.0
_MAX_BLOCK_S = 0.1  # limits how far a fast target moves within one block


class World:
    """All that lies between the generator's output and the digitizer's input."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation = simulation
        self._emission: Emission | None = None
        self.set_scene(simulation.scene)

    def set_scene(self, scene: Scene) -> None:
        """Replace the scene. The room and the radar's impairments stay."""
        simulation, seed = self._simulation, self._simulation.seed
        self._paths = [
            Path(body, simulation.impairments, seed) for body in bodies(simulation, scene)
        ]
        self._interferers = [
            Interferer(each, _peak_v(each.received_dbm + simulation.receiver_gain_db), (seed, 3, n))
            for n, each in enumerate(scene.transmitters)
        ]

    def volts(self, dwell: Dwell) -> NDArray[np.float32]:
        """The voltage at the digitizer's input, with thermal noise: [segment, sample, channel]."""
        dwell = replace(dwell, band_hz=min(dwell.band_hz, self._simulation.filter_hz or math.inf))
        volts = np.empty((len(dwell.trigger_s), dwell.samples, len(dwell.channels)), np.float32)
        for column, channel in enumerate(dwell.channels):
            volts[..., column] = self._noise(dwell, channel)
        paths, at_if = self._paths if dwell.carrier.rf_on else [], self._simulation.wiring == "if"
        # With RF off, nothing drives the deramp mixer. The IF receiver has its own oscillator.
        if not (paths or (self._interferers and (at_if or dwell.carrier.rf_on))):
            return volts
        receive = self._if_outputs if at_if else self._deramp_outputs
        for rows in _blocks(dwell, max((path.body.count for path in paths), default=1)):
            outputs = receive(paths, _part(dwell, rows))
            for channel, output in zip(self._simulation.channels, outputs, strict=False):
                if channel in dwell.channels:
                    volts[rows, :, dwell.channels.index(channel)] += output
        return volts

    def _deramp_outputs(self, paths: list[Path], dwell: Dwell) -> list[Floats]:
        impairments, emission = self._simulation.impairments, self._emitted(dwell)
        echoes = np.sum([beat(path, emission, dwell) for path in paths], axis=0)
        mixed = echoes * self._echo_v(dwell).conj()[:, None]
        for interferer in self._interferers:
            mixed = mixed + interferer.beat(emission, dwell)
        skew = amplitude(impairments.iq_gain_db) * np.exp(1j * np.radians(impairments.iq_phase_deg))
        return [mixed.real, (mixed * complex(skew)).imag]

    def _if_outputs(self, paths: list[Path], dwell: Dwell) -> list[Floats]:
        emission, if_hz = self._emitted(dwell), self._simulation.intermediate_hz
        # An unlocked generator runs on its own crystal, assumed to be off by 0.1 ppm.
        offset_hz = 0.0 if dwell.carrier.locked else 1e-7 * dwell.carrier.frequency_hz
        peak_v = self._echo_v(dwell) * phasor(offset_hz * (dwell.bench_time_s + dwell.trigger_s))
        echoes = [if_signal(path, emission, dwell, if_hz, peak_v) for path in paths]
        others = [interferer.if_signal(dwell, if_hz) for interferer in self._interferers]
        return [np.sum(echoes + others, axis=0) * receiver_gate(dwell)]

    def _echo_v(self, dwell: Dwell) -> Phasors:
        """The receiver's complex peak output voltage [segment] for a path without loss."""
        simulation, hours = self._simulation, dwell.bench_time_s / 3600
        impairments = simulation.impairments
        level_dbm = (
            dwell.carrier.power_dbm
            + simulation.amplifier_gain_db
            + simulation.receiver_gain_db
            + impairments.gain_db
            + min(max(impairments.drift_db_per_h * hours, -_MAX_DRIFT_DB), _MAX_DRIFT_DB)
        )
        phase_deg = np.full(len(dwell.trigger_s), impairments.drift_deg_per_h * hours)
        if impairments.pulse_phase_deg:
            key = [simulation.seed, *b"phase"]
            phase_deg += impairments.pulse_phase_deg * normal_per_pulse(key, dwell.trigger_s)
        return _peak_v(level_dbm) * phasor(phase_deg / 360)

    def _noise(self, dwell: Dwell, channel: int) -> Floats:
        """The receiver's white noise, with all that the digitizer's input passes folded in."""
        simulation, rate_hz = self._simulation, dwell.sample_rate_hz
        random = np.random.default_rng([simulation.seed, 2, channel, *dwell.noise_key])
        size = fft.next_fast_len(dwell.samples, real=True)
        noise = random.standard_normal((len(dwell.trigger_s), size), np.float32)
        band_hz = rate_hz / 2  # also the noise bandwidth of a mean over the sample interval
        if dwell.band_hz < rate_hz:
            bins_hz = fft.rfftfreq(size, 1 / rate_hz)
            gains = (input_response(dwell, each) for each in (bins_hz, rate_hz - bins_hz))
            noise = fft.irfft(fft.rfft(noise) * np.hypot(*gains), size)
        elif not dwell.averaging:
            band_hz = dwell.band_hz
        # Both sidebands of the carrier fall into each output of the deramp mixer.
        band_hz *= 1 if simulation.wiring == "if" else 2
        gain = amplitude(simulation.noise_figure_db + simulation.receiver_gain_db)
        noise *= math.sqrt(_THERMAL_W_PER_HZ * band_hz * _OHMS) * gain
        return noise[:, : dwell.samples]

    def _emitted(self, dwell: Dwell) -> Emission:
        emission, modulated = self._emission, dwell.carrier.modulated
        if not (
            emission and emission.baseband is dwell.baseband and emission.modulated == modulated
        ):
            nonlinearity_hz = self._simulation.impairments.nonlinearity_hz
            emission = self._emission = Emission(dwell.baseband, modulated, nonlinearity_hz)
        return emission


def _peak_v(level_dbm: float) -> float:
    return math.sqrt(2 * _OHMS * 1e-3) * amplitude(level_dbm)


def _blocks(dwell: Dwell, scatterers: int) -> Iterator[slice]:
    """Split a dwell into runs of segments that share a trigger edge and fit in a working array."""
    maximum = max(BLOCK_VALUES // max(dwell.samples, 8 * scatterers), 1)
    start = 0
    while start < len(dwell.trigger_s):
        rows = slice(start, start + maximum)
        alike = dwell.trigger_sample[rows] == dwell.trigger_sample[start]
        alike &= np.abs(dwell.trigger_s[rows] - dwell.trigger_s[start]) < _MAX_BLOCK_S
        stop = start + int(np.argmin(np.append(alike, False)))
        yield slice(start, stop)
        start = stop


def _part(dwell: Dwell, rows: slice) -> Dwell:
    return replace(
        dwell,
        trigger_s=dwell.trigger_s[rows],
        trigger_sample=dwell.trigger_sample[rows],
        delay_s=dwell.delay_s[rows],
    )
