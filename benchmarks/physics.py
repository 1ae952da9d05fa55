"""How fast the simulated world makes echoes, and that its memory stays flat."""

import time
import tracemalloc
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sim_hw import Scene, Simulation
from sim_hw._physics import World
from sim_hw._signals import Baseband, Carrier, Look

from .harness import Row

AWG_HZ = 625e6
BLOCK = 64


def run() -> Iterator[Row]:
    ship = Simulation(scene=Scene(shape="ship", speed_m_s=10, pitch={"rate_rad_s": 0.05}))
    seconds = _capture(ship, _look(1.8e-3, 500, 5e6, 7e-6, 8960), 250)
    yield Row("Simulate 250 ramps of a ship", f"{seconds:.1f} s", "2.5 s", seconds < 2.5)

    plane = Scene(
        shape="airliner", scatterers=800, range_m=3380, course_deg=90, speed_m_s=98, epoch_s=4.3
    )
    flyby, look = Simulation(wiring="if", scene=plane), _look(20e-6, 800, 1.25e9, 22e-6, 28_000)
    seconds = _capture(flyby, look, 6888)
    yield Row("Simulate 6888 pulses of a flyby", f"{seconds:.1f} s", "20 s", seconds < 20)

    short, long = (_peak_mb(flyby, look, pulses) for pulses in (BLOCK, 10 * BLOCK))
    yield Row(
        "Simulator's arrays, for a pass ten times as long",
        f"{short:.0f} MB, then {long:.0f} MB",
        "no growth",
        long < 1.1 * short,
    )


def _look(sweep_s: float, prf_hz: float, rate_hz: float, delay_s: float, samples: int) -> Look:
    """One block of sweeps over 500 MHz, with every gate open."""
    time_s = np.arange(round(AWG_HZ / prf_hz)) / AWG_HZ
    iq = (time_s < sweep_s) * np.exp(1j * np.pi * 500e6 * time_s * (time_s / sweep_s - 1))
    return Look(
        Baseband(iq.astype(np.complex64), np.ones((4, len(iq)), bool), AWG_HZ, 0.7),
        Carrier(10e9, 0, rf_on=True, modulated=True),
        angle_deg=0,
        bench_time_s=0,
        trigger_s=np.arange(BLOCK) / prf_hz,
        trigger_sample=np.zeros(BLOCK, np.int64),
        delay_s=np.full(BLOCK, delay_s),
        sample_rate_hz=rate_hz,
        samples=samples,
        channels=(1,),
        noise_key=(0,),
    )


def _capture(simulation: Simulation, look: Look, pulses: int) -> float:
    start = time.perf_counter()
    world = World(simulation)
    for first in range(0, pulses, BLOCK):
        world.volts(replace(look, trigger_s=look.trigger_s + first * look.trigger_s[1]))
    return time.perf_counter() - start


def _peak_mb(simulation: Simulation, look: Look, pulses: int) -> float:
    tracemalloc.start()
    _capture(simulation, look, pulses)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
