"""The transcript, and replies that make no sense."""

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
