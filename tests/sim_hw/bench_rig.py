"""A simulated bench with a ramp and a point target, for the tests of drivers and simulators."""

import socket
from contextlib import ExitStack

import numpy as np
import pytest
import pyvisa

from instruments import AwgSettings, DigitizerSettings, GeneratorSettings, driver
from sim_hw import Scene, SimulatedBench, Simulation

DIGITIZERS = ["infiniium", "tektronix-mso"]
POSITIONERS = ["esp300", "gs232"]

# A ramp of 100 MHz in 1 ms, over and over, and a point whose beat is 100 kHz.
AWG_RATE_HZ, PERIOD, BANDWIDTH_HZ, BEAT_HZ = 480e6, 480_000, 100e6, 100e3
PERIOD_S = PERIOD / AWG_RATE_HZ
POINT = Scene(shape="point", range_m=BEAT_HZ * PERIOD_S / BANDWIDTH_HZ * 299_792_458 / 2)
RECORD = DigitizerSettings((1,), 5e6, 1600, 20e-6, 1.0)
FILTERED = {"scene": POINT, "receiver_gain_db": 60, "filter_hz": 2.5e6}

# The radar equation, for 1 m2 at 10 GHz: -10 dBm at 0.5 V of I/Q, 0.35 V sent, and 140 dB of gain.
_WATTS = 1e-4 * (0.35 / 0.5) ** 2 * 1e14 * 0.03**2 / ((4 * np.pi) ** 3 * POINT.range_m**4)
ECHO_V = np.sqrt(2 * 50 * _WATTS)  # peak

_n = np.arange(PERIOD)
RAMP = np.exp(1j * np.pi * BANDWIDTH_HZ / AWG_RATE_HZ * _n * (_n / PERIOD - 1)).astype(np.complex64)
MARKER = _n < 4800


class Lab:
    """A simulated bench, and the links that a test opens to it."""

    def __init__(self, stack, digitizer="infiniium", positioner=None, **simulation):
        simulation = Simulation(**FILTERED | simulation)
        self.bench = stack.enter_context(
            SimulatedBench(simulation, digitizer=digitizer, positioner=positioner)
        )
        self.addresses = self.bench.addresses
        self.names = {
            "awg": "m8190a",
            "generator": "e8267d",
            "digitizer": digitizer,
            "positioner": positioner,
        }
        self._stack = stack

    def port(self, role):
        return int(self.addresses[role].split("::")[2])

    def driver(self, role, **options):
        """Not yet connected."""
        options = {"timeout_s": 20} | options
        instrument = driver(role, self.names[role])(self.addresses[role], **options)
        self._stack.callback(instrument.close)
        return instrument

    def connected(self, role, **options):
        instrument = self.driver(role, **options)
        instrument.connect()
        return instrument

    def visa(self, role):
        """Plain pyvisa, with none of our code in between."""
        resource = pyvisa.ResourceManager("@py").open_resource(
            self.addresses[role], read_termination="\n", write_termination="\n", timeout=20_000
        )
        return self._stack.enter_context(resource)

    def socket(self, role):
        return self._stack.enter_context(
            socket.create_connection(("127.0.0.1", self.port(role)), 20)
        )

    def play(self, markers=(MARKER,)):
        self.awg = self.connected("awg")
        self.awg.configure(AwgSettings(AWG_RATE_HZ, 0.7))
        self.awg.load(RAMP, markers)
        self.awg.start()

    def radiate(self):
        self.generator = self.connected("generator")
        self.generator.configure(GeneratorSettings(10e9, -10))
        self.generator.set_rf(True)

    def ready(self, record=RECORD, **options):
        """The digitizer, with an echo and triggers at its inputs."""
        self.play()
        self.radiate()
        digitizer = self.connected("digitizer", **options)
        digitizer.configure(record)
        return digitizer


@pytest.fixture
def lab():
    with ExitStack() as stack:
        yield lambda *arguments, **options: Lab(stack, *arguments, **options)


def take(digitizer, segments):
    """Simulated time runs ahead, so a burst is full at once."""
    digitizer.arm(segments)
    assert digitizer.done()
    digitizer.stop()
    return joined(digitizer.read())


def joined(pieces, field="codes"):
    return np.concatenate([getattr(piece, field) for piece in pieces])


def strongest_hz(samples, rate_hz=RECORD.sample_rate_hz):
    """Of one real record; None where nothing stands 20 dB above the median."""
    spectrum = np.abs(np.fft.rfft(samples * np.hanning(len(samples))))
    return (
        spectrum.argmax() * rate_hz / len(samples)
        if spectrum.max() > 10 * np.median(spectrum)
        else None
    )
