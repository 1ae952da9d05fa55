import pytest

from ..released_files import RECORDING_1


def test_info_counts_what_went_amiss(cli):
    about = cli("info", RECORDING_1, "--json").result
    assert (about["pulses"], about["bursts"], about["gaps"]) == (40, 2, 2)
    assert (about["missed_triggers"], about["clipped_pulses"]) == (1, 3)
    assert about["gaps_s"] == pytest.approx(101 / 500)
    assert "stopped early: by hand" in cli("info", RECORDING_1).stdout
