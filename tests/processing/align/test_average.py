from processing import align

from ..translating import Radar, scene, trawler


def test_subinteger_follows_ten_centimetres_of_vibration_and_global_does_not():
    moving = scene(target=trawler, radar=Radar(bandwidth_hz=500e6), jitter_m=0.1)
    assert moving.error_m(align.subinteger(moving.history)).std() < 0.03
    assert moving.error_m(align.global_range(moving.history)).std() > 0.08
