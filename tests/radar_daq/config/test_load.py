import re

import pytest

from radar_daq import RadarDaqError, example_path, load_config
from radar_daq._config import list_examples

SHIP = example_path("ship").read_text("utf-8")


@pytest.mark.parametrize("name", list_examples())
def test_an_example_survives_being_written_out(name, tmp_path):
    config = load_config(example_path(name))
    (copy := tmp_path / "copy.toml").write_text(config.to_toml(), "utf-8")
    assert load_config(copy) == config


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_it_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    text = SHIP.replace('"0.2 ms"', '"200 µs"').replace('"10 GHz"', '"10ghz"')
    (path := tmp_path / "saved.toml").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert load_config(path) == load_config(example_path("ship"))


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("ship", {"capture.pulsez": 5}, "capture.pulsez = 5: unknown key. Did you mean pulses?"),
        ("ship", {"waveform.carrier": "1 GHz"}, "Did you mean carrier_hz?"),
        ("ship", {"simulation.scene.sped_m_s": 1}, "Did you mean speed_m_s?"),
        ("ship", {"waveform.carrier_hz": "10 us"}, 'waveform.carrier_hz = "10 us"'),
        ("ship", {"waveform.carrier_hz": 10}, "A bare number is in Hz"),
        ("ship", {"waveform.prf_hz": float("nan")}, "waveform.prf_hz = nan"),
        ("ship", {"waveform.prf_hz": 1}, "AWG samples, and the limit is"),
        ("ship", {"waveform.settling_s": "2 ms"}, "leaves no ramp"),
        ("ship", {"waveform.kind": "cw"}, "waveform.kind = \"cw\": should be one of 'lfmcw'"),
        ("ship", {"capture.pulses": 0}, "capture.pulses = 0"),
        ("ship", {"capture.far_m": 900}, "far_m = 900 must lie beyond"),
        ("ship", {"generator.power_dbm": 11}, "exceeds the ceiling"),
        ("ship", {"digitizer.sample_rate_hz": "2 MHz"}, "would alias"),
        ("ship", {"awg.sample_rate_hz": "400 MHz"}, "would alias"),
        ("ship", {"digitizer.driver": "infinium"}, "infiniium"),
        ("ship", {"digitizer.channels": 2}, "digitizer.channels = 2: should be a list"),
        ("airliner", {"capture.far_m": 4100}, "ranges alias every 99.93 m"),
        ("airliner", {"digitizer.channels": [1]}, "takes I and Q"),
        ("flyby", {"capture.near_m": 2000}, "still going out"),
        ("flyby", {"waveform.intermediate_hz": "200 MHz"}, "would alias"),
    ],
)
def test_a_mistake_is_named_with_its_file(name, changes, message):
    with pytest.raises(RadarDaqError, match=f"{name}.toml.*{re.escape(message)}"):
        load_config(example_path(name), changes)


def test_text_in_an_unknown_code_page_is_refused_but_a_comment_is_not(tmp_path):
    path = tmp_path / "saved.toml"
    noted = SHIP.replace('notes = ""', 'notes = "Корабль"')
    path.write_bytes(noted.encode("cp1251"))
    with pytest.raises(RadarDaqError, match="Save it as UTF-8"):
        load_config(path)
    path.write_bytes("# Корабль\n".encode("cp1251") + noted.encode())
    assert load_config(path).capture.notes == "Корабль"
