import subprocess
import sys

import pytest

from radar_daq import RadarDaqError, Recipe
from radar_daq._config._recipe import Overrides
from radar_daq._imaging import load_recipe

pytestmark = pytest.mark.usefixtures("no_pictures")
TEXT = 'window = "hann"\nstop_s = "250 ms"\n\n[overrides]\ncarrier_hz = "9.66 GHz"\n'
RECIPE = Recipe(window="hann", stop_s=0.25, overrides=Overrides(carrier_hz=9.66e9))


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.replace("\n", "\r\n").encode("utf-16"),
        RECIPE.to_toml().encode(),
        b"[capture]\npulses = 5\n[imaging]\n" + TEXT.replace("[", "[imaging.").encode(),
    ],
    ids=["plain", "notepad", "written", "configuration"],
)
def test_a_recipe_reads_the_same_in_every_form(tmp_path, data):
    (tmp_path / "recipe.toml").write_bytes(data)
    assert load_recipe(tmp_path / "recipe.toml") == RECIPE


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('windw = "hann"', 'windw = "hann": unknown key. Did you mean window?'),
        ('former = "polr"', 'former = "polr": should be one of auto, range-doppler'),
        ('[imaging]\nnear_m = "3 Hz"', 'imaging.near_m = "3 Hz"'),
        ("oversample = 0", "oversample = 0: should be greater than or equal to 1"),
        ("target = 0", "target = 0: should be greater than or equal to 1"),
        ("target = 2\nseparate_targets = false", "target = 2 needs the targets separated"),
    ],
)
def test_a_mistake_names_the_file_the_key_and_the_value(tmp_path, text, message):
    (tmp_path / "recipe.toml").write_text(text)
    with pytest.raises(RadarDaqError) as caught:
        load_recipe(tmp_path / "recipe.toml")
    assert f"recipe.toml: {message}" in str(caught.value)


def test_an_empty_file_is_not_taken_for_the_defaults(tmp_path):
    (tmp_path / "recipe.toml").touch()
    with pytest.raises(RadarDaqError, match=r"recipe\.toml is empty"):
        load_recipe(tmp_path / "recipe.toml")


def test_reading_a_configuration_loads_no_plotting_or_numerical_methods():
    program = (
        "import sys, radar_daq._config._recipe as r; r.Recipe().to_toml();"
        "sys.exit(bool({'matplotlib', 'scipy'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
