"""Calibrated on a sphere, and judged on a trihedral at another range."""

import numpy as np
import pytest

from processing import focus
from radar_daq import calibrate, load_history

from .rig import BENCHES, bench, errors, record

LIMITS = {"range": 0.1, "width": 3.0, "sidelobe": 1.0, "rcs": 0.3}


def judged(name, seed, folder):
    """The errors with the calibration, and without."""
    config = bench(name, seed)
    calibration_run = calibrate(config, folder / "cal.h5", simulate=True)
    assert calibration_run.passed
    share = np.random.default_rng(seed).uniform(0.12, 0.2)
    near_m, far_m = config.capture.near_m, config.capture.far_m
    range_m = near_m + (far_m - near_m) * (share if seed % 2 else 1 - share)
    edge_m = 0.12 if name == "pulsed" else 0.055
    corner = record(config, folder / "corner.h5", shape="trihedral", size_m=edge_m, range_m=range_m)
    histories = (
        load_history(corner, changes={"calibration": c}) for c in (calibration_run.path, "none")
    )
    return [errors(focus(h, oversample=16).image, config, edge_m, range_m) for h in histories]


@pytest.mark.parametrize(
    ("name", "seed"), [(name, seed) for name in BENCHES for seed in (1, 2, 3)][:-2]
)
@pytest.mark.usefixtures("no_report")
def test_a_trihedral_comes_out_true_only_with_the_calibration(name, seed, tmp_path):
    calibrated, raw = judged(name, seed, tmp_path)
    assert {key: value for key, value in calibrated.items() if not abs(value) < LIMITS[key]} == {}
    assert all(abs(raw[key]) > LIMITS[key] for key in ("range", "sidelobe", "rcs"))


def test_the_flaws_found_are_those_of_the_simulator(calibration_run):
    flaws, made = bench("lfmcw").simulation.impairments, calibration_run.calibration
    assert made.response.delay_s == pytest.approx(flaws.delay_s, abs=2e-11)
    assert made.response.sweep_error_hz.max() == pytest.approx(flaws.nonlinearity_hz, rel=0.1)
    assert made.imbalance.gain_db == pytest.approx(flaws.iq_gain_db, abs=0.02)
    assert np.degrees(made.imbalance.phase_rad) == pytest.approx(flaws.iq_phase_deg, abs=0.1)
