"""Calibrated on a sphere, and judged on a trihedral at another range."""

import numpy as np
import pytest

from processing import focus
from radar_daq import calibrate, load_history, make_image, read_image

from .rig import BENCHES, bench, errors, record, trihedral_dbsm

LIMITS = {"range": 0.1, "width": 3.0, "sidelobe": 1.0, "rcs": 0.3}


def judged(name, seed, folder):
    """The errors with the calibration, and without."""
    config = bench(name, seed)
    run = calibrate(config, folder / "cal.h5", simulate=True)
    assert run.passed
    share = np.random.default_rng(seed).uniform(0.12, 0.2)
    near_m, far_m = config.capture.near_m, config.capture.far_m
    range_m = near_m + (far_m - near_m) * (share if seed % 2 else 1 - share)
    edge_m = 0.12 if name == "pulsed" else 0.055
    corner = record(config, folder / "corner.h5", shape="trihedral", size_m=edge_m, range_m=range_m)
    histories = (load_history(corner, changes={"calibration": c}) for c in (run.path, "none"))
    return [errors(focus(h, oversample=16).image, config, edge_m, range_m) for h in histories]


@pytest.mark.parametrize(
    ("name", "seed"), [(name, seed) for name in BENCHES for seed in (1, 2, 3)][:-2]
)
@pytest.mark.usefixtures("no_report")
def test_a_trihedral_comes_out_true_only_with_the_calibration(name, seed, tmp_path):
    calibrated, raw = judged(name, seed, tmp_path)
    assert {key: value for key, value in calibrated.items() if not abs(value) < LIMITS[key]} == {}
    assert all(abs(raw[key]) > LIMITS[key] for key in ("range", "sidelobe", "rcs"))


def test_the_flaws_found_are_those_of_the_simulator(run):
    flaws, made = bench("lfmcw").simulation.impairments, run.calibration
    assert made.response.delay_s == pytest.approx(flaws.delay_s, abs=2e-11)
    assert made.response.sweep_error_hz.max() == pytest.approx(flaws.nonlinearity_hz, rel=0.1)
    assert made.imbalance.gain_db == pytest.approx(flaws.iq_gain_db, abs=0.02)
    assert np.degrees(made.imbalance.phase_rad) == pytest.approx(flaws.iq_phase_deg, abs=0.1)


def test_the_empty_scene_vanishes(run, tmp_path):
    empty = record(bench("lfmcw"), tmp_path / "empty.h5")
    made = make_image(empty, tmp_path / "image.h5", changes={"calibration": run.path})
    assert not made.target_found
    assert made.after.peak_db < -58  # each of the room's scatterers has about -45 dBsm


@pytest.mark.parametrize(
    ("window", "range_m", "background"), [((4, 8), 6.5, True), ((20, 30), 24.3, False)]
)
def test_a_calibration_holds_in_another_range_window(run, tmp_path, window, range_m, background):
    config = bench("lfmcw", 0, dict(zip(("capture.near_m", "capture.far_m"), window, strict=True)))
    edge_m = range_m / 80
    corner = record(config, tmp_path / "far.h5", shape="trihedral", size_m=edge_m, range_m=range_m)
    changes = {"calibration": run.path, "oversample": 16}
    made = make_image(corner, tmp_path / "image.h5", changes=changes)
    found = errors(made.image, config, edge_m, range_m)
    assert all(abs(found[key]) < limit for key, limit in LIMITS.items()), found
    assert any("background stays in" in note for note in made.notes) != background


def test_the_strongest_scatterer_is_read_between_pixels(run, corner, tmp_path):
    made = make_image(corner, tmp_path / "image.h5", changes={"calibration": run.path})
    assert made.estimates["peak_rcs_dbsm"] == pytest.approx(trihedral_dbsm(0.08, 10e9), abs=0.1)
    assert made.estimates["peak_range_m"] == pytest.approx(6.8, abs=0.005)


def test_a_full_turn_gives_one_image_in_the_targets_coordinates(run, tmp_path):
    points = [
        {"x_m": 0.1, "y_m": 0.05, "rcs_dbsm": -12},
        {"x_m": -0.04, "y_m": -0.12, "rcs_dbsm": -18},
    ]
    scan = {"start_deg": 0, "stop_deg": 357.5, "step_deg": 2.5, "target_size_m": 0.3}
    changes = {"scan": scan, "positioner.settling_s": 0, "capture.pulses": 1}
    turned = record(bench("lfmcw", 0, changes), tmp_path / "scan.h5", range_m=5.5, points=points)
    changes = {"calibration": run.path, "oversample": 8}
    make_image(turned, tmp_path / "image.h5", changes=changes)
    made = read_image(tmp_path / "image.h5")

    x_m, y_m = np.meshgrid(made.image.cross_range_m, made.image.range_m - 5.5, indexing="ij")
    for point in points:
        apart_m = np.hypot(x_m - point["x_m"], y_m - point["y_m"])
        near = np.abs(made.image.pixels) * (apart_m < 0.05)
        assert apart_m.flat[near.argmax()] < 0.002
        assert 20 * np.log10(near.max()) == pytest.approx(point["rcs_dbsm"], abs=0.3)

    # The two echoes add up by their distances from the antenna.
    rcs = made.rcs
    angles = np.radians(rcs.angle_deg)[:, None]
    total = sum(
        10 ** (p["rcs_dbsm"] / 20)
        * np.exp(
            -4j * np.pi * rcs.frequency_hz / 299_792_458
            * np.hypot(p["x_m"] - 5.5 * np.sin(angles), p["y_m"] + 5.5 * np.cos(angles))
        )
        for p in points
    )  # fmt: skip
    assert len(angles) == 144
    error_db = np.abs(rcs.rcs_dbsm - 20 * np.log10(np.abs(total)))
    assert np.quantile(error_db, 0.95) < 0.3
