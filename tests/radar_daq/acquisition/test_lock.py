import pytest

from radar_daq import RadarDaqError, check

from .rig import LONG


def test_a_second_program_cannot_take_the_bench(serve, launch):
    bench = serve(LONG)
    launch("acquire", bench.path, "-o", "a.h5").until(task="Capturing")
    with pytest.raises(RadarDaqError, match="in use"):
        check(bench.config)
    assert bench.rf_on
