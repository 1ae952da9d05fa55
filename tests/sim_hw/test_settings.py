"""The `[simulation]` table: what it refuses, and that whatever it accepts can be simulated."""

import re
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import tomli_w
from pydantic import ValidationError

from sim_hw import Scene, Simulation
from sim_hw._physics import World
from sim_hw._settings import Ground, Impairments, Point, Propeller, Sea, Transmitter, Turn

from .physics.rig import PULSE, dwell_at, pulse_dwell, ramp_dwell

ROOT = Path(__file__).parents[2]
EVERYTHING = {
    "scene": {
        "shape": "jet",
        "scatterers": 30,
        "points": [{"x_m": 1}],
        "pitch": {"swing_deg": 2},
        "sea": {},
        "ground": {},
        "propellers": [{}],
        "others": [{"shape": "sphere", "size_m": 0.1}],
    },
    "impairments": {"leakage_db": -60, "room_dbsm": -20, "ripple_db": 1, "nonlinearity_hz": 1e5},
}


def test_it_round_trips_through_toml():
    simulation = Simulation(**EVERYTHING)
    text = tomli_w.dumps(simulation.model_dump(mode="json", exclude_none=True))
    assert Simulation(**tomllib.loads(text)) == simulation


@pytest.mark.parametrize(
    ("scene", "message"),
    [
        ({"shape": "sphere"}, "needs a size_m"),
        ({"shape": "plate", "size_m": 300}, "of up to 5"),
        ({"shape": "plate", "size_m": 1, "rcs_dbsm": 0}, "rcs_dbsm does not apply"),
        ({"rcs_dbsm": 10}, 'rcs_dbsm does not apply to shape = "none"'),
        ({"shape": "point", "scatterers": 10}, "scatterers does not apply"),
        ({"shape": "ship", "scatterers": 10**9}, "less than or equal to 20000"),
        ({"others": [{"shape": "ship"}] * 33}, "at most 32"),
        ({"range_m": float("nan")}, "finite"),
        ({"speed": 3}, "Extra inputs"),
    ],
)
def test_mistakes_are_refused(scene, message):
    with pytest.raises(ValidationError, match=message):
        Scene(**scene)


def at_the_limits(model, random):
    """Each number at its least, at its most, or left alone."""
    chosen = {}
    for key, schema in model.model_json_schema()["properties"].items():
        bounds = schema.get("anyOf", [schema])[0]
        limits = [bounds[end] for end in ("minimum", "maximum") if end in bounds]
        if limits and random.random() < 0.5 and key != "scatterers":
            chosen[key] = limits[random.integers(len(limits))]
    return chosen


@pytest.mark.parametrize("seed", range(12))
def test_extreme_settings_give_finite_volts(seed):
    random = np.random.default_rng(seed)
    scene = at_the_limits(Scene, random) | {"shape": "jet", "scatterers": 30}
    scene |= {"yaw": at_the_limits(Turn, random), "sea": at_the_limits(Sea, random)}
    settings = at_the_limits(Simulation, random) | {"seed": seed, "scene": scene}
    settings["impairments"] = at_the_limits(Impairments, random)
    scene["ground"], scene["propellers"] = (
        at_the_limits(Ground, random),
        [at_the_limits(Propeller, random)],
    )
    scene["transmitters"] = [{"frequency_hz": 10e9} | at_the_limits(Transmitter, random)]
    for wiring, dwell in [("deramp", ramp_dwell(samples=64)), ("if", pulse_dwell(samples=64))]:
        world = World(Simulation(**settings, wiring=wiring))
        assert np.isfinite(world.volts(replace(dwell, bench_time_s=1e5))).all()


@pytest.mark.parametrize("wiring", ["deramp", "if"])
def test_silence_from_the_awg_gives_no_echo(wiring):
    dwell = dwell_at(PULSE, 250e6, 0, 1e-6)
    dwell = replace(dwell, baseband=replace(dwell.baseband, iq=0 * dwell.baseband.iq))
    busy, empty = (World(Simulation(**more, wiring=wiring)) for more in (EVERYTHING, {}))
    assert np.array_equal(busy.volts(dwell), empty.volts(dwell))


def test_the_manual_names_every_key():
    named = set(re.findall(r"`(\w+)`", (ROOT / "docs/simulator.md").read_text(encoding="utf-8")))
    models = (Simulation, Scene, Point, Turn, Sea, Ground, Propeller, Transmitter, Impairments)
    assert {key for model in models for key in model.model_fields} - named == set()


def test_reading_the_settings_loads_no_transforms():
    code = "import sys, sim_hw; sys.exit(any(m in sys.modules for m in ('finufft', 'scipy')))"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
