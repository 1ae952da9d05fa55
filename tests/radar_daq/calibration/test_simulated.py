import pytest

from radar_daq import calibrate, example_path, load_config
from radar_daq._calibration._simulated import suitable_reference
from radar_daq._config import list_examples

from .rig import unstated


@pytest.mark.parametrize("name", ["stepped", "pulsed"])
@pytest.mark.usefixtures("no_report")
def test_a_simulated_bench_chooses_its_own_reference(name, tmp_path):
    made = calibrate(unstated(name), tmp_path / "cal.h5", simulate=True).calibration
    assert made.passed
    assert not made.notes


@pytest.mark.parametrize("name", list_examples())
def test_every_example_has_a_reference_within_its_window(name):
    config = load_config(example_path(name))
    assert config.capture.near_m < suitable_reference(config).range_m < config.capture.far_m
