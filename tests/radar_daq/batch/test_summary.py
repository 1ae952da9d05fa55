import pytest

from radar_daq import reprocess
from radar_daq._batch import Outcome, write_summary

from ..scenes import mover, record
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
