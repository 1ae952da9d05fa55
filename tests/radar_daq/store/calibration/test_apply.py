import numpy as np
import pytest

from radar_daq import RadarDaqError, load_history, make_image

from ...calibration.rig import bench, errors, record, trihedral_dbsm

LIMITS = {"range": 0.1, "width": 3.0, "sidelobe": 1.0, "rcs": 0.3}


def test_the_empty_scene_vanishes(calibration_run, tmp_path):
    empty = record(bench("lfmcw"), tmp_path / "empty.h5")
    made = make_image(empty, tmp_path / "image.h5", changes={"calibration": calibration_run.path})
    assert not made.target_found
    assert made.after.peak_db < -58  # each of the room's scatterers has about -45 dBsm


@pytest.mark.parametrize(
    ("window", "range_m", "background"), [((4, 8), 6.5, True), ((20, 30), 24.3, False)]
)
def test_a_calibration_holds_in_another_range_window(
    calibration_run, tmp_path, window, range_m, background
):
    config = bench("lfmcw", 0, dict(zip(("capture.near_m", "capture.far_m"), window, strict=True)))
    edge_m = range_m / 80
    corner = record(config, tmp_path / "far.h5", shape="trihedral", size_m=edge_m, range_m=range_m)
    changes = {"calibration": calibration_run.path, "oversample": 16}
    made = make_image(corner, tmp_path / "image.h5", changes=changes)
    found = errors(made.image, config, edge_m, range_m)
    assert all(abs(found[key]) < limit for key, limit in LIMITS.items()), found
    assert any("background stays in" in note for note in made.notes) != background


def test_a_gate_is_in_true_range(calibration_run, corner):
    history = load_history(
        corner, changes={"calibration": calibration_run.path, "near_m": 6, "far_m": 7.5}
    )
    assert history.reference_range_m == 6.75
    level_db = 20 * np.log10(np.abs(history.samples.mean(axis=0)))
    assert level_db == pytest.approx(trihedral_dbsm(0.08, history.frequencies_hz), abs=0.2)
    with pytest.raises(RadarDaqError, match=r"misses the 2\.5 to 8\.5 m"):
        load_history(
            corner, changes={"calibration": calibration_run.path, "near_m": 20, "far_m": 30}
        )
