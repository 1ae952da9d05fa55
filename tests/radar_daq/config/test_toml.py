import pytest

from radar_daq import example_path, load_config
from radar_daq._config import parse_changes

SHIP = example_path("ship").read_text("utf-8")


def test_broken_toml_is_quoted(cli, tmp_path):
    (tmp_path / "bad.toml").write_text(SHIP.replace('"10 GHz"', "10 GHz"))
    assert "carrier_hz = 10 GHz" in cli("check", "bad.toml", "--simulate", fails=True).stderr


@pytest.mark.parametrize("notes", ["2026-06-01", "1.10", "true", "Runway 27"])
def test_notes_on_the_command_line_stay_text(notes):
    config = load_config(example_path("ship"), parse_changes([f"capture.notes={notes}"]))
    assert config.capture.notes == notes
