import hashlib
from dataclasses import replace

import pytest

from radar_daq import RadarDaqError, make_image, open_recording, read_image
from radar_daq._store import write_recording


def altered(source, path, waveform=None, instrument=None, **header):
    """A copy of a recording that claims another set-up."""
    with open_recording(source) as recording:
        old, pulses = recording.header, recording.read()
    instruments = {role: dict(values) for role, values in old.instruments.items()}
    if instrument:
        role, key, value = instrument
        instruments[role][key] = value
    new = replace(old, waveform=replace(old.waveform, **waveform or {}), instruments=instruments)
    write_recording(path, replace(new, **header), [pulses])
    return path


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"waveform": {"carrier_hz": 9e9}}, r"waveform\.carrier_hz = 10 GHz, not 9 GHz"),
        ({"waveform": {"bandwidth_hz": 9e8}}, r"waveform\.bandwidth_hz"),
        ({"waveform": {"domain": "steps"}}, r"waveform\.kind = lfmcw, not stepped\."),
        ({"instrument": ("generator", "power_dbm", -6.0)}, r"generator\.power_dbm = 0, not -6"),
        ({"instrument": ("awg", "amplitude_v", 0.5)}, r"awg\.amplitude_v = 0.7, not 0.5"),
        ({"instrument": ("digitizer", "range_v", 2.0)}, r"digitizer\.range_v = 1, not 2"),
        ({"instrument": ("digitizer", "channels", [2, 1])}, r"channels = \[1, 2\], not \[2, 1\]"),
        ({"simulated": False}, "of a simulated bench"),
    ],
)
def test_another_set_up_is_refused_by_name(calibration_run, corner, tmp_path, change, named):
    other = altered(corner, tmp_path / "other.h5", **change)
    with pytest.raises(RadarDaqError, match=rf"cal\.h5.*{named}"):
        make_image(other, tmp_path / "image.h5", changes={"calibration": calibration_run.path})
    assert not (tmp_path / "image.h5").exists()


def test_an_image_names_its_calibration_and_another_instrument(calibration_run, corner, tmp_path):
    other = altered(corner, tmp_path / "other.h5", instrument=("awg", "serial", "SIM77"))
    raw = other.read_bytes()
    make_image(other, tmp_path / "image.h5", changes={"calibration": calibration_run.path})
    made = read_image(tmp_path / "image.h5")
    assert (made.calibration.name, made.calibration.id) == (
        "cal.h5",
        calibration_run.calibration.id,
    )
    assert made.calibration.sha256 == hashlib.sha256(calibration_run.path.read_bytes()).hexdigest()
    assert "awg is not the one that was calibrated: serial SIM77" in " ".join(made.notes)
    assert other.read_bytes() == raw
