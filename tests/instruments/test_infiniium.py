"""The Infiniium driver's fallbacks for differences in firmware."""

from dataclasses import replace

import numpy as np

from radar_daq._acquisition._burst import download
from sim_hw._models import Infiniium

from ..sim_hw.bench_rig import RECORD, joined, take


def test_an_infiniium_that_ignores_too_long_a_burst_is_asked_for_less(lab, monkeypatch):
    def keep_the_old_count(scope):
        if scope._segments.value > 500:
            scope._segments.value = 2

    monkeypatch.setattr(Infiniium, "apply_settings", keep_the_old_count)
    assert 475 <= lab().ready().arm(10_000) <= 500


def test_the_trigger_times_come_as_lists(lab):
    lines = []
    take(lab().ready(transcript=lines.append, timeout_s=3), 5)
    assert sum("XLIS?" in line for line in lines) == 2
    assert not any("TTAG?" in line for line in lines)


def test_a_model_without_a_bandwidth_limit_is_set_up_all_the_same(lab):
    lab = lab()
    scope = lab.bench._devices["digitizer"]
    scope._nodes = [node for node in scope._nodes if "BWL" not in node.pattern.pattern]
    assert len(take(lab.ready(), 2)) == 2


def test_a_long_burst_of_two_channels_comes_in_few_messages_or_else_singly(lab, monkeypatch):
    lines = []
    digitizer = lab().ready(replace(RECORD, channels=(1, 2)), transcript=lines.append)
    whole = take(digitizer, 100)
    monkeypatch.setattr("instruments._infiniium._MAX_BUFFER_BYTES", 0)
    lines.clear()
    assert np.array_equal(joined(digitizer.read()), whole)
    assert sum("DATA?" in line for line in lines) == 4

    def one_block_a_message(scope, message, execute=Infiniium.execute):
        replies = execute(scope, message)
        return ["nonsense"] if len(replies) > 1 else replies

    monkeypatch.setattr(Infiniium, "execute", one_block_a_message)
    assert np.array_equal(joined(download(digitizer, 100)), whole)
