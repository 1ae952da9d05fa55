"""Waveforms as formulas, and a receiver that mixes them sample by sample, to test against."""

from dataclasses import dataclass, replace

import numpy as np

from sim_hw import Scene, Simulation
from sim_hw._physics import World
from sim_hw._physics._bodies import bodies
from sim_hw._signals import Baseband, Carrier, Dwell

C = 299_792_458.0
CARRIER_HZ = 10e9
# 0 dBm and 0.7 Vpp into the default gains: 30 dB, 25 dB an antenna and 70 dB.
SENT_V = 0.7 * np.sqrt(2 * 50 * 1e-3) * 10 ** (100 / 20)
ANTENNA_GAIN = 10**2.5

POINT = {"shape": "point"}
IF_HZ = 62.5e6
IF = {"wiring": "if", "intermediate_hz": IF_HZ}


@dataclass(frozen=True)
class Sweep:
    """Legs of (seconds, first frequency, last frequency), then silence to the period's end."""

    legs: tuple
    period_s: float
    rate_hz: float = 125e6

    def _leg(self, time_s):
        lengths, first, last = np.array(self.legs).T
        starts = np.cumsum(lengths) - lengths
        areas = lengths * (first + last) / 2
        time_s = time_s % self.period_s
        leg = np.searchsorted(starts, time_s, "right") - 1
        slope = ((last - first) / lengths)[leg]
        return time_s - starts[leg], (np.cumsum(areas) - areas)[leg], first[leg], slope

    def frequency_hz(self, time_s):
        into_s, _, first_hz, slope = self._leg(time_s)
        return first_hz + slope * into_s

    def signal(self, time_s):
        into_s, turns, first_hz, slope = self._leg(time_s)
        lit = time_s % self.period_s < sum(leg[0] for leg in self.legs)
        return lit * np.exp(2j * np.pi * (turns + into_s * (first_hz + slope * into_s / 2)))

    def baseband(self):
        """Rounded to 14 bits, with every gate open."""
        exact = self.signal(np.arange(round(self.period_s * self.rate_hz)) / self.rate_hz)
        iq = (np.round(exact * 8191) / 8191).astype(np.complex64)
        return Baseband(iq, np.ones((4, len(iq)), bool), self.rate_hz, 0.7)


RAMP = Sweep(((0.9e-3, -50e6, 50e6), (0.1e-3, 50e6, -50e6)), 1e-3)
STEPS = Sweep(tuple((50e-6, f, f) for f in 1.5e6 * np.arange(-16, 16)), 1.6e-3)
PULSE = Sweep(((10e-6, -40e6, 40e6),), 0.2e-3)


def dwell_at(sweep, rate_hz, from_s, to_s, segments=3, **changes):
    dwell = Dwell(
        sweep.baseband(),
        Carrier(CARRIER_HZ, 0.0, rf_on=True, modulated=True),
        angle_deg=0.0,
        bench_time_s=0.0,
        trigger_s=np.arange(segments) * 7 * sweep.period_s,
        trigger_sample=np.zeros(segments, np.int64),
        delay_s=from_s + np.linspace(0.1, 0.9, segments) / rate_hz,
        sample_rate_hz=rate_hz,
        samples=int((to_s - from_s) * rate_hz),
        band_hz=rate_hz / 2,
        averaging=False,
        channels=(1, 2),
        noise_key=(1,),
    )
    return replace(dwell, **changes)


def ramp_dwell(**changes):
    return dwell_at(RAMP, 2.5e6, 10e-6, 0.899e-3, **changes)


def pulse_dwell(**changes):
    return dwell_at(PULSE, 250e6, 19e-6, 32e-6, **{"channels": (1,)} | changes)


def quiet(scene=None, **settings):
    """A world without noise."""
    return World(Simulation(scene=scene or {}, **{"noise_figure_db": -200} | settings))


def iq(world, dwell):
    volts = world.volts(dwell).astype(float)
    return volts[..., 0] + 1j * volts[..., 1]


def after_trigger_s(dwell):
    return dwell.delay_s[:, None] + np.arange(dwell.samples) / dwell.sample_rate_hz


def received(sweep, dwell, range_at, root_rcs_m=1.0):
    """The echo about the carrier, from a point whose range is a function of time."""
    local_s = after_trigger_s(dwell)
    time_s = dwell.trigger_s[:, None] + local_s
    delay_s = np.zeros_like(time_s)
    for _ in range(3):
        delay_s = 2 * range_at(time_s - delay_s / 2) / C
    wavelength_m = C / (CARRIER_HZ + sweep.frequency_hz(local_s - delay_s))
    loss = ANTENNA_GAIN * wavelength_m * root_rcs_m / (4 * np.pi) ** 1.5 / (delay_s * C / 2) ** 2
    delayed = sweep.signal(local_s - delay_s) * np.exp(-2j * np.pi * CARRIER_HZ * delay_s)
    return SENT_V * loss * delayed


def mixed(sweep, dwell, range_at, root_rcs_m=1.0):
    return (
        sweep.signal(after_trigger_s(dwell)) * received(sweep, dwell, range_at, root_rcs_m).conj()
    )


def mismatch(got, expected):
    return np.linalg.norm(got - expected) / np.linalg.norm(expected)


def slow_dwell(times_s, **changes):
    """A few samples from the middle of one ramp at each time, where the carrier is sent."""
    times_s = np.array(times_s, float)
    dwell = dwell_at(RAMP, 20e6, 0.45e-3, 0.451e-3, segments=len(times_s), trigger_s=times_s)
    return replace(dwell, delay_s=np.full(len(times_s), 0.45e-3), **changes)


def impaired_over_clean(dwell, scene=POINT, **impairments):
    return iq(quiet(scene, impairments=impairments), dwell) / iq(quiet(scene), dwell)


def turning_cloud(count, range_m):
    """A scene, and for each of its points the range in time and the root of the cross-section."""
    random = np.random.default_rng(count)
    rows = random.uniform([-30, -30, -10, -180], [30, 30, 10, 180], (count, 4))
    scene = {
        "range_m": range_m,
        "speed_m_s": 80,
        "acceleration_m_s2": -30,
        "yaw": {"rate_rad_s": 0.1, "acceleration_rad_s2": 0.5},
        "points": [
            dict(zip(("x_m", "y_m", "rcs_dbsm", "phase_deg"), r, strict=True)) for r in rows
        ],
    }

    def track(x, y):
        turned = lambda t: (x + 1j * y) * np.exp(-1j * (0.1 * t + 0.25 * t**2))  # noqa: E731
        return lambda t: abs(turned(t) + 1j * (range_m + 80 * t - 15 * t**2))

    return scene, [
        (track(x, y), 10 ** (rcs / 20) * np.exp(1j * np.radians(phase)))
        for x, y, rcs, phase in rows
    ]


def ranges_m(scene, times_s, seed=0, **changes):
    """[time, scatterer] of the first body."""
    body = bodies(Simulation(seed=seed), Scene(**scene))[0]
    return body.ranges_m(slow_dwell(times_s, **changes), np.zeros((len(times_s), 1)))[:, 0]
