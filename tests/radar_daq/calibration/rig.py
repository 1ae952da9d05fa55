"""Small simulated benches with every flaw, and a judge that shares no code with the product."""

import numpy as np
from scipy.signal import windows

from radar_daq import Config, acquire

C = 299_792_458.0

_LAB = {"amplifier_gain_db": 2, "antenna_gain_db": 18, "receiver_gain_db": 64}
# Each is: waveform, channels, range window, reference, gains, and the sweep's largest error.
BENCHES = {
    "lfmcw": (
        {
            "kind": "lfmcw",
            "carrier_hz": 10e9,
            "bandwidth_hz": 1e9,
            "prf_hz": 1e4,
            "settling_s": 2e-5,
        },
        [1, 2],
        (2.5, 8.5),
        (0.15, 5.0),
        _LAB,
        4e6,
    ),
    "stepped": (
        {"kind": "stepped", "start_hz": 9.8e9, "step_hz": 6e6, "steps": 64, "step_rate_hz": 6e4},
        [1, 2],
        (2.5, 9.5),
        (0.15, 6.0),
        _LAB,
        2e6,
    ),
    "pulsed": (
        {
            "kind": "pulsed",
            "carrier_hz": 9.66e9,
            "bandwidth_hz": 500e6,
            "prf_hz": 2e4,
            "pulse_s": 1e-6,
        },
        [1],
        (190.0, 220.0),
        (0.5, 200.0),
        {"amplifier_gain_db": 56, "antenna_gain_db": 30, "receiver_gain_db": 29},
        1e6,
    ),
}
BENCHES["real lfmcw"] = (BENCHES["lfmcw"][0], [1], *BENCHES["lfmcw"][2:])


def bench(name, seed=0, changes=None):
    """The flaws are drawn from the seed."""
    waveform, channels, (near_m, far_m), (size_m, range_m), gains, bow_hz = BENCHES[name]
    draw = np.random.default_rng(seed).uniform
    flaws = {
        "delay_s": draw(2e-9, 8e-9),
        "gain_db": draw(-4, -1),
        "ripple_db": draw(0.5, 1.2),
        "ripple_deg": draw(5, 12),
        "ripple_period_hz": draw(120e6, 250e6),
        "leakage_db": draw(-74, -68),
        "room_dbsm": draw(-35, -28),
        "room_m": far_m,
        "iq_gain_db": draw(0.3, 1),
        "iq_phase_deg": draw(-6, -2),
        "nonlinearity_hz": bow_hz * draw(0.5, 1) * (-1) ** seed,
        "drift_db_per_h": 0.2,
        "drift_deg_per_h": 5,
    }
    config = {
        "waveform": waveform,
        "capture": {"pulses": 16, "near_m": near_m, "far_m": far_m},
        "generator": {"power_dbm": 0},
        "digitizer": {"channels": channels},
        "calibration": {"reference": "sphere", "size_m": size_m, "range_m": range_m, "pulses": 32},
        "simulation": {"seed": seed, **gains, "impairments": flaws},
    }
    return Config.model_validate(config).changed(changes or {})


def record(config, path, **scene):
    acquire(config.changed({"simulation.scene": scene or {"shape": "none"}}), path, simulate=True)
    return path


def trihedral_dbsm(edge_m, frequency_hz):
    return 10 * np.log10(4 * np.pi * edge_m**4 * frequency_hz**2 / (3 * C**2))


def lobe(level, axis):
    """The place, level in dB, half-power width and peak sidelobe of a finely sampled power."""
    top = level.argmax()
    around, half = np.roll(level, -top), len(level) // 2  # ranges repeat
    sides, ends, sidelobes = (np.roll(around[::-1], 1)[:half], around[:half]), [], []
    for side in sides:
        null = np.argmax(np.diff(side) > 0)
        ends.append(np.interp(-side[0] / 2, -side[:null], np.arange(null)))
        sidelobes.append(side[null:].max())
    step = axis[1] - axis[0]
    return (
        axis[top] + step * (ends[1] - ends[0]) / 2,
        10 * np.log10(level[top]),
        step * sum(ends),
        10 * np.log10(max(sidelobes) / level[top]),
    )


def errors(image, config, edge_m, range_m):
    """Of a trihedral's image: range in cells, width in per cent, sidelobe and RCS in dB."""
    level = np.abs(image.pixels.astype(complex)) ** 2
    at_m, dbsm, width_m, sidelobe_db = lobe(level[level.max(axis=1).argmax()], image.range_m)
    window = np.abs(np.fft.fftshift(np.fft.fft(windows.taylor(512, 5, 35), 512 * 64))) ** 2
    _, _, width_cells, window_db = lobe(window, np.arange(len(window)) / 64)
    cell_m = C / (2 * config.waveform.bandwidth_hz)
    return {
        "range": (at_m - range_m) / cell_m,
        "width": 100 * (width_m / (width_cells * cell_m) - 1),
        "sidelobe": sidelobe_db - window_db,
        "rcs": dbsm - trihedral_dbsm(edge_m, config.waveform.carrier_hz),
    }


def unstated(name):
    config = bench(name)
    return config.model_copy(update={"calibration": type(config.calibration)(pulses=32)})
