import tracemalloc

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
