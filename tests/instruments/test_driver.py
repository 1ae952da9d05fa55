"""The transcript, the log, and replies that make no sense."""

import logging
import subprocess
import sys

import numpy as np
import pytest

from instruments import LinkError

from ..sim_hw.bench_rig import take
from .scripted_link import PSG, scripted


def test_words_where_a_number_is_due_drop_the_link():
    with scripted("generator", "e8267d", [PSG, (":OUTP?", "nan\n")]) as generator:
        generator.connect()
        with pytest.raises(LinkError, match="with 'nan'"):
            generator.rf_is_on()
        with pytest.raises(LinkError, match="not connected"):
            generator.rf_is_on()


def test_a_transcript_is_short_printable_lines_with_blocks_by_their_size(lab):
    lines = []
    assert np.any(take(lab().ready(transcript=lines.append), 100))
    assert "digitizer < <320000 bytes>" in lines
    assert all(line.isprintable() and len(line) < 250 for line in lines)


@pytest.mark.parametrize("package", ["instruments", "sim_hw"])
def test_traffic_is_logged_at_debug_and_links_at_info(lab, caplog, package):
    caplog.set_level(logging.DEBUG, package)
    lab = lab(faults={"broken_download": "close"})
    with pytest.raises(LinkError):
        take(lab.ready(), 100)
    debug, info = (
        "\n".join(each.getMessage() for each in caplog.records if each.levelno == level)
        for level in (logging.DEBUG, logging.INFO)
    )
    assert all(each.name.startswith(f"{package}._") for each in caplog.records)
    assert all(len(line) < 250 for line in debug.splitlines())
    assert "*IDN?" in debug and "E8267D" in debug and " bytes>" in debug
    assert lab.addresses["generator"] in info and "*IDN?" not in info
    assert ("was cut off" if package == "instruments" else "closes a link") in info


def test_nothing_is_printed_unless_a_program_sets_logging_up():
    code = (
        "import logging, instruments, sim_hw\n"
        "for name in 'instruments._driver', 'sim_hw._bench': logging.getLogger(name).error('x')"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).stderr == b""
