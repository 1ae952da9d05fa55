"""The levels and statistics of targets, the sea and antenna leakage."""

import numpy as np
import pytest

from .rig import SENT_V, C, iq, quiet, ramp_dwell, ranges_m, slow_dwell


def test_leakage_is_a_share_of_what_is_sent():
    beat = iq(quiet(impairments={"leakage_db": -110, "leakage_m": 0.75}), ramp_dwell())
    assert abs(beat) == pytest.approx(SENT_V * 10**-5.5, rel=1e-3)
    swept_turns = np.ptp(np.unwrap(np.angle(beat[0]))) / (2 * np.pi)
    assert swept_turns == pytest.approx(100e6 * 0.889 / 0.9 * 1.5 / C, rel=0.01)


def test_scintillation_spreads_the_level_and_keeps_the_mean_power():
    dwell = slow_dwell(np.arange(3000) / 50)
    steady = abs(iq(quiet({"shape": "point"}), slow_dwell([0]))[0, 0])
    gain = abs(iq(quiet({"shape": "point", "scintillation_db": 4}), dwell)[:, 0]) / steady
    assert np.std(20 * np.log10(gain)) == pytest.approx(4, rel=0.1)
    assert np.mean(gain**2) == pytest.approx(1, rel=0.1)


def test_the_sea_fills_its_extent_and_is_spiky():
    def cells(spikiness_db):
        sea = {"extent_m": 600, "rcs_dbsm": 10, "spikiness_db": spikiness_db}
        beat = iq(quiet({"range_m": 1000, "sea": sea}), dwell)
        return abs(np.fft.fft(beat, norm="forward")) ** 2

    dwell = ramp_dwell(segments=24, trigger_s=np.arange(24.0))
    range_m = np.fft.fftfreq(dwell.samples, 1 / dwell.sample_rate_hz) * C / 2 / (100e6 / 0.9e-3)
    point = np.mean(abs(iq(quiet({"shape": "point", "rcs_dbsm": 10}), dwell)) ** 2)
    wet = abs(range_m - 1000) < 300
    calm, rough = (cells(db) * (range_m / 1000) ** 4 for db in (0, 8))
    for power in (calm, rough):
        assert power[:, wet].sum(axis=1).mean() == pytest.approx(point, rel=0.25)
    assert calm[:, abs(range_m - 1000) > 320].mean() < 0.01 * calm[:, wet].mean()
    assert np.mean(rough[:, wet] ** 2) > 2 * np.mean(calm[:, wet] ** 2)


def test_the_sea_moves_at_its_speed():
    before, after = ranges_m({"sea": {"speed_m_s": 1.5}}, [3, 3.001])
    assert np.std(after - before) / 0.001 == pytest.approx(1.5, rel=0.1)


def test_the_seed_chooses_the_scatterers():
    scene = {"shape": "airliner"}
    assert np.array_equal(ranges_m(scene, [0], seed=3), ranges_m(scene, [0], seed=3))
    assert not np.allclose(ranges_m(scene, [0], seed=3), ranges_m(scene, [0], seed=4))
