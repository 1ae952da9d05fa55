import tracemalloc

import numpy as np
import pytest

from processing._detection import strongest_track

from ..rotating import observe, radar


@pytest.mark.parametrize("speed_m_s", [-250.0, 12.0])
def test_the_line_is_the_targets_and_no_wider_than_a_cell(speed_m_s):
    history = radar(bandwidth_hz=150e6, cells=384, prf_hz=200, pulses=256)
    track = strongest_track(observe(history, lambda _, t: 4010 + speed_m_s * t, [None], snr_db=-14))
    assert (track.first_m + track.last_m) / 2 == pytest.approx(4010 - speed_m_s / 400, abs=0.8)
    assert track.speed_m_s == pytest.approx(speed_m_s, abs=0.8)


def test_a_long_window_takes_little_memory():
    history = observe(radar(cells=4096, pulses=16), lambda _, t: 4000 + 300 * t, [None])
    tracemalloc.start()
    strongest_track(history)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6


def test_the_ends_of_a_line_are_found_to_a_fifth_of_a_cell():
    history, errors_m = radar(bandwidth_hz=150e6, cells=384, prf_hz=200, pulses=32), []
    for first_m, last_m in np.random.default_rng(0).uniform((3940, 4020), (3980, 4060), (12, 2)):
        path_m = np.linspace(first_m, last_m, 32)[:, None]
        track = strongest_track(observe(history, lambda path, _: path, [path_m], snr_db=0))
        errors_m += [track.first_m - first_m, track.last_m - last_m]
    assert np.std(errors_m) < history.range_cell_m / 5
