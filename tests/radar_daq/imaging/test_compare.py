import numpy as np
import pytest

from processing import focus
from radar_daq import RadarDaqError, compare
from radar_daq._imaging import _trials

from ..scenes import CROSS, echo, record, words


def test_every_usual_method_runs_and_compensation_shows(recording, tmp_path, drawn):
    trials = {trial.method: trial for trial in compare(recording, tmp_path / "sheet.png")}
    assert [trial.error for trial in trials.values()] == [""] * 12
    plain = trials["none+none+range-doppler"].quality
    for method in ("auto", "subinteger+pga+range-doppler", "none+joint-entropy+range-doppler"):
        assert trials[method].quality.entropy < plain.entropy - 1
        assert f"Entropy {trials[method].quality.entropy:.2f}" in words(drawn[0])


def test_a_failing_method_does_not_end_the_rest(recording, tmp_path, drawn, monkeypatch):
    def brittle(history, **options):
        if options["align"] == "peak":
            raise ZeroDivisionError("out of luck")
        return focus(history, **options)

    monkeypatch.setattr(_trials, "focus", brittle)
    failed, worked = compare(recording, tmp_path / "s.pdf", methods=["peak", "adjacent+pga+stft"])
    assert (failed.quality, worked.ran) == (None, "adjacent + pga + stft")
    assert "out of luck" in failed.error
    assert "Failed: ZeroDivisionError" in words(drawn[0])
    with pytest.raises(RadarDaqError, match=r"every method failed.*out of luck"):
        compare(recording, tmp_path / "none.png", methods=["peak"])


@pytest.mark.parametrize("method", ["pgaa", "pga+peak", "polar+polar", ""])
def test_a_wrong_method_is_refused_before_any_work(tmp_path, method):
    with pytest.raises(RadarDaqError, match="align: auto, none, subinteger"):
        compare(tmp_path / "missing.h5", tmp_path / "sheet.png", methods=["auto", method])


def test_a_buffeted_flyby_shows_what_the_aperture_and_the_doppler_history_give(tmp_path):
    t = (np.arange(2400) - 1200) / 600
    sway_m = 0.05 * np.sin(1.6 * t + 1)
    samples = sum(a * echo(np.hypot(x - 45 * t, 1000 + y + sway_m) - 1000) for x, y, a in CROSS)
    path = record(tmp_path / "r.h5", samples, waveform={"prf_hz": 600.0})
    full, short, with_history, without = compare(path, tmp_path / "sheet.png")
    assert (full.pulses, short.pulses) == (2400, 240)
    assert with_history.quality.peak_db == pytest.approx(0, abs=1.5)
    assert without.quality.peak_db < with_history.quality.peak_db - 3
