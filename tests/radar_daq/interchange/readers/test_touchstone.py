import numpy as np
import pytest

from radar_daq import RadarDaqError

from ...recordings import ECHO, FREQUENCIES_HZ, assert_echo, imported


def test_a_folder_of_touchstone_sweeps(tmp_path):
    folder = tmp_path / "scan"
    folder.mkdir()
    (folder / "notes.txt").write_text("A sphere")
    for number, sweep in enumerate(ECHO, 7):
        rows = [
            f"{hz / 1e6} 0.5 0 1 {np.angle(value, deg=True)} 0 0 0 0\n"
            for hz, value in zip(FREQUENCIES_HZ, sweep, strict=True)
        ]
        (folder / f"scan-{number}.s2p").write_text("! made up\n# MHz S MA R 50\n" + "".join(rows))
    with pytest.raises(RadarDaqError, match=r"S11, S21\. Choose"):
        imported(folder, angle_step_deg=2)
    history = imported(folder, angle_step_deg=2, variable="s21")[1]
    assert_echo(history)
    np.testing.assert_allclose(np.degrees(history.angles_rad), 2 * np.arange(6))
    (folder / "scan-13.s2p").write_text("# MHz S MA R 50\n" + "".join(rows[:-1]))
    with pytest.raises(RadarDaqError, match=r"scan-13\.s2p cannot be joined"):
        imported(folder, angle_step_deg=2, variable="s21")
