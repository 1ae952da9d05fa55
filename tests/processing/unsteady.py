"""Targets with rotating parts, and radars whose range gate jumps, from geometry alone."""

from dataclasses import replace

import numpy as np

from .translating import Radar, jet, noise, scene

RADAR = Radar(bandwidth_hz=400e6, cells=192, prf_hz=400.0, pulses=256)
PROPELLERS = {"hubs_m": (-5, 3), "blades": 4, "turns_hz": 31, "radius_m": 0.8}
HELICOPTER = {"hubs_m": (-2,), "blades": 3, "turns_hz": 6, "radius_m": 5}


def aircraft(seed=0, *, radar=RADAR, target=jet, **motion):
    """It turns by 1.5 degrees, however long the dwell."""
    rate_rad_s = 0.026 * radar.prf_hz / radar.pulses
    return scene(seed, radar=radar, target=target, rate_rad_s=rate_rad_s, **motion)


def with_rotors(moving, level_db, seed=0, *, hubs_m, blades, turns_hz, radius_m):
    """Blades seen edge on, `level_db` above the body. The scene's truth stays the body's.

    A blade is a line of scatterers, so it flashes as it stands square to the beam. Its tip and
    its root shine at any angle.
    """
    rng, history = np.random.default_rng([seed, 2]), moving.history
    per_m = 2 * history.frequencies_hz / 299_792_458
    echo = np.zeros(moving.clean.shape, complex)
    for hub_m in hubs_m:
        turns = turns_hz * rng.uniform(0.9, 1.1) * history.times_s + rng.random()
        for blade in range(blades):
            tip_m = radius_m * np.cos(2 * np.pi * (turns + blade / blades))[:, None]
            middle = np.exp(-2j * np.pi * per_m * (moving.range_m[:, None] + hub_m + 0.6 * tip_m))
            half_turns = 0.8 * tip_m * per_m
            echo += middle * (10 * np.sinc(half_turns) + 2 * np.cos(np.pi * half_turns))
    echo *= 10 ** (level_db / 20) * np.linalg.norm(moving.clean) / np.linalg.norm(echo)
    return moving.plus(echo)


def gate_m(moving, seed=0, *, every=20, spread_m=1.0, step_m=0.25):
    """A gate that is set anew about `every` so many pulses, to a whole step near the target."""
    rng, pulses = np.random.default_rng([seed, 3]), moving.history.pulses
    starts = np.r_[0, np.sort(rng.choice(np.arange(1, pulses), pulses // every, replace=False))]
    aims_m = moving.range_m[starts] + rng.normal(0, spread_m, len(starts))
    return np.repeat(step_m * np.rint(aims_m / step_m), np.diff(starts, append=pulses))


def behind_gate(moving, gate_m, seed=0, *, coherent=False):
    """As a radar records it that counts range from `gate_m`, with or without a steady phase."""
    history = moving.history
    factors = np.exp(4j * np.pi / 299_792_458 * np.outer(gate_m, history.frequencies_hz))
    if not coherent:
        factors *= np.exp(1j * np.angle(noise(np.random.default_rng([seed, 4]), (len(gate_m), 1))))
    history = replace(history, samples=history.samples * factors)
    range_m = moving.range_m - gate_m
    return replace(moving, history=history, clean=moving.clean * factors, range_m=range_m)
