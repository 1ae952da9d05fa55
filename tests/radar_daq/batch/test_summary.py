from dataclasses import replace

import numpy as np
import pytest

from radar_daq import reprocess
from radar_daq._batch import Outcome, write_summary

from ..scenes import echo, mover, record
from ..verdicts import REASONS, rewrite
from .summaries import QUICK, Page, rows_of

pytestmark = pytest.mark.usefixtures("no_pictures")


@pytest.mark.parametrize(
    "text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1", "a;=1", "a\n=1"]
)
def test_no_text_becomes_a_formula(tmp_path, text):
    outcome = Outcome(text, "failed", text, figures={"notes": text, "peak_db": -3.5})
    summary, _ = write_summary(tmp_path, [outcome], "")
    assert rows_of(summary)[1][-1] == "-3.5"
    for delimiter in ",;":
        cells = [cell.strip() for row in rows_of(summary, delimiter) for cell in row]
        assert [cell for cell in cells if cell.startswith(tuple("=+-@"))] in ([], ["-3.5"])


def test_no_text_becomes_markup(tmp_path):
    text = '"><script>alert(1)</script> & µ'
    (tmp_path / "in").mkdir()
    record(tmp_path / "in" / "a #1 & 'b'.h5", mover(), notes=text)
    outcomes = reprocess(tmp_path / "in", tmp_path, QUICK).outcomes
    _, sheet = write_summary(tmp_path, [*outcomes, Outcome(text, "failed", text)], text)
    page = Page(sheet)
    assert "script" not in [tag for tag, _ in page.tags]
    assert page.text.count(text) == 5
    assert ("a", {"href": "a%20%231%20%26%20%27b%27-image.png"}) in page.tags


def test_the_doubtful_can_come_first_and_the_unchecked_are_made_again(run_command, tmp_path):
    (tmp_path / "in").mkdir()
    for name in "abc":
        record(tmp_path / "in" / f"{name}.h5", echo(np.full(64, 4.0)))
    command = ("reprocess", "in", "-o", "out", "--processes", 1, "--former", "range-doppler")
    run_command(*command)
    columns = rows_of(tmp_path / "out/summary.csv")[0]
    assert columns[:6] == ["recording", "status", "image", "message", "target_found", "simulated"]
    assert columns[-2:] == ["verdict", "verdict_reasons"]
    rewrite(tmp_path / "out/a-image.h5", lambda made: replace(made, verdict=None))
    rewrite(tmp_path / "out/c-image.h5")

    result = run_command(*command, "--doubtful-first", "--json")
    assert (result["made"], result["up_to_date"]) == (1, 2)
    assert result["verdicts"] == {"focused": 2, "doubtful": 1, "no-target": 0}
    assert result["doubtful"] == {"c.h5": list(REASONS)}
    heading, *rows = rows_of(tmp_path / "out/summary.csv")
    assert heading == columns
    assert [row[0] for row in rows] == ["c.h5", "a.h5", "b.h5"]
    assert rows[0][-2:] == ["doubtful", " ".join(REASONS)]
    text = Page(tmp_path / "out/index.html").text
    assert text.index("Doubtful") < text.index("Focused") and text.count(REASONS[0]) == 1

    assert "2 focused, 1 doubtful" in run_command(*command)
    assert [row[0] for row in rows_of(tmp_path / "out/summary.csv")[1:]] == ["a.h5", "b.h5", "c.h5"]
