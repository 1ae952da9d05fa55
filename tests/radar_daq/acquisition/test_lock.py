import pytest

from radar_daq import RadarDaqError, acquire, check, fetch, run_campaign
from radar_daq._acquisition import Bench
from radar_daq._server import Station

from .rig import LONG


def test_a_second_program_cannot_take_the_bench(serve, launch):
    bench = serve(LONG)
    launch("acquire", bench.path, "-o", "a.h5").until(task="Capturing")
    with pytest.raises(RadarDaqError, match="in use"):
        check(bench.config)
    assert bench.rf_on


def test_other_addresses_do_not_get_round_the_lock(serve, launch, through, tmp_path):
    bench = serve(LONG)
    launch("acquire", bench.path, "-o", "a.h5").until(task="Capturing")
    cables = [through(bench, role) for role in ("generator", "awg", "digitizer")]
    plans = [tmp_path / "plain.toml", tmp_path / "prompt.toml"]
    for plan, extra in zip(plans, ["", 'prompt = "Go?"'], strict=True):
        plan.write_text(f'config = "{bench.path.name}"\n[[capture]]\n{extra}')

    for intruder in (
        lambda: check(bench.config),
        lambda: acquire(bench.config, tmp_path / "b.h5"),
        lambda: fetch(bench.config, tmp_path / "b.h5"),
        lambda: run_campaign(plans[0], tmp_path / "day"),
        lambda: run_campaign(plans[1], tmp_path / "day", ask=print),
        lambda: Station(bench.config, tmp_path / "data").__enter__(),
    ):
        with pytest.raises(RadarDaqError, match="in use"):
            intruder()
        assert bench.rf_on
    assert all(line.endswith(b"?") for line in cables[0].sent.splitlines())
    assert not cables[1].sent and not cables[2].sent


def test_two_simulated_benches_do_not_lock_each_other_out(serve):
    with Bench(serve().config) as held, held.prepared(held.config):
        assert check(serve().config).ready
