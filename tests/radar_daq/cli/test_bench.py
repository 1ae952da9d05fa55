import tomllib
from pathlib import Path

from radar_daq import example_path


def test_sim_serves_a_bench_that_its_configuration_points_at(launch, cli, small):
    ready = launch("sim", small).until()
    tables = tomllib.loads(Path(ready["config"]).read_text())
    assert all(tables[role]["address"] == ready[role] for role in ("awg", "generator", "digitizer"))
    events = cli("acquire", ready["config"], "-o", "a.h5", "--json").events
    assert {"event": "saved", "pulses": 64} in events
    assert cli("info", "a.h5", "--json").result["simulated"]


SHIP = example_path("ship").read_text("utf-8")


def test_example_prints_the_file(cli):
    assert cli("example", "ship").stdout == SHIP
