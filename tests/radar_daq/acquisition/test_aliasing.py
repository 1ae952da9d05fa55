"""What folds into the range window, and what `check` says of it."""

import re

import numpy as np
import pytest
from pytest import approx

from radar_daq import RadarDaqError, acquire, check, load_config
from radar_daq._store import open_recording, phase_history

# Beats of up to 815 kHz, sampled at 2 MS/s.
TIGHT = {"capture.near_m": 450, "capture.far_m": 550, "digitizer.sample_rate_hz": 2e6}
NO_NOISE = {"simulation.noise_figure_db": -200, "simulation.receiver_gain_db": 90}


@pytest.fixture
def history(small, tmp_path):
    def take(changes):
        config = load_config(small, TIGHT | {"capture.pulses": 16} | changes)
        path = acquire(config, tmp_path / "a.h5", simulate=True, overwrite=True).path
        with open_recording(path) as recording:
            return phase_history(recording)

    return take


def point(range_m):
    return NO_NOISE | {"simulation.scene": {"shape": "point", "range_m": range_m}}


def level_db(history):
    return 10 * np.log10(np.mean(np.abs(history.samples[:, 8:-8]) ** 2) + 1e-30)


@pytest.mark.parametrize("model", ["infiniium", "tektronix-mso"])
def test_averaging_keeps_the_noise_of_the_whole_input_band_out(history, small, model):
    empty = {"digitizer.driver": model, "digitizer.sample_rate_hz": 5e6, "simulation.scene": {}}
    empty |= {"digitizer.range_v": 2}
    plain = empty | {"digitizer.averaging": False}
    folded_db = level_db(history(plain)) - level_db(history(empty))
    assert folded_db == approx(10 * np.log10(2e9 / 2.5e6), abs=1.2)
    assert "does not average" in check(load_config(small, plain), simulate=True).warnings[0]


@pytest.mark.parametrize("channels", [[1], [1, 2]])
def test_the_droop_of_averaging_is_taken_out_again(history, channels):
    changes = point(520) | {"digitizer.channels": channels}
    plain = history(changes | {"digitizer.averaging": False})
    assert level_db(history(changes)) == approx(level_db(plain), abs=0.05)


def test_the_droop_is_taken_out_across_a_pulses_band(example, tmp_path):
    def spectrum(averaging):
        changes = point(3390) | {"capture.pulses": 1, "digitizer.averaging": averaging}
        changes["simulation.scene"]["scatterers"] = None
        path = acquire(example("flyby", changes), tmp_path / f"{averaging}.h5", simulate=True).path
        with open_recording(path) as recording:
            return phase_history(recording).samples[0, 20:-20]

    assert np.abs(spectrum(True) / spectrum(False) - 1).max() < 0.02


def test_check_names_the_echo_that_aliases_and_the_filter_that_stops_it(history, small):
    (warning,) = check(load_config(small, TIGHT), simulate=True).warnings
    alias_m, below_db = map(float, re.match(r"An echo from (\S+) m.* (\d+) dB", warning).groups())
    assert "passes 815 kHz and stops 1.18 MHz" in warning
    true_db, alias_db = (level_db(history(point(each))) for each in (540, alias_m + 10))
    assert true_db - alias_db == approx(below_db + 0.8, abs=0.7)  # 10 m within the window
    filtered = {"digitizer.filter_hz": 1e6}
    assert level_db(history(point(alias_m + 10) | filtered)) < true_db - 60
    assert check(load_config(small, TIGHT | filtered), simulate=True).warnings == ()


@pytest.mark.parametrize(
    ("changes", "needed"),
    [
        ({"digitizer.sample_rate_hz": 5e6}, False),
        ({"digitizer.filter_hz": 1.3e6}, True),
        ({"digitizer.channels": [1, 2]}, True),
        ({"digitizer.channels": [1, 2], "capture.near_m": 300, "capture.far_m": 450}, False),
    ],
    ids=str,
)
def test_a_filter_is_needed_only_if_an_alias_would_stand_above_the_sidelobes(
    small, changes, needed
):
    assert bool(check(load_config(small, TIGHT | changes), simulate=True).warnings) == needed


def test_a_filter_that_cuts_the_echo_is_refused(small):
    with pytest.raises(RadarDaqError, match="would cut the echo, which reaches 815"):
        load_config(small, TIGHT | {"digitizer.filter_hz": 0.8e6})
