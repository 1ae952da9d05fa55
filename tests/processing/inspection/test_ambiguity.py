import pytest

from processing import formers
from processing._inspection import aliased_doppler_hz

from ..rotating import observe, radar


def found_hz(doppler_hz, amplitude, walk_cells):
    """Beside a still point of amplitude 1. One PRF, 100 Hz, walks so many cells in the dwell."""
    history = radar(10e9, 10e9 * walk_cells / 128, 64, 100, 128)
    points = [(3999, 0), (4001, doppler_hz * history.wavelength_m / 2)]
    history = observe(history, lambda p, t: p[0] - p[1] * t, points, [1, amplitude], snr_db=30)
    return aliased_doppler_hz(formers.range_doppler(history).image, history, gain=2)


@pytest.mark.parametrize("doppler_hz", [110, -210, 310])
def test_the_walk_gives_a_doppler_that_is_up_to_three_prfs_away(doppler_hz):
    assert found_hz(doppler_hz, 1, walk_cells=8) == pytest.approx(abs(doppler_hz), abs=1)


def test_a_doppler_within_half_the_prf_is_not_aliased():
    assert found_hz(20, 1, walk_cells=8) == 0


@pytest.mark.parametrize("walk_cells", [16, 32])
def test_an_aliased_scatterer_13_db_down_is_found(walk_cells):
    assert found_hz(105, 0.225, walk_cells) == pytest.approx(105, abs=2)
