from processing import autofocus
from processing._translation import _per_pulse

from ..translating import Radar, calls, jittering, noise_alone, trawler


def test_it_needs_no_prominent_scatterer():
    moving = jittering(target=trawler)
    assert moving.excess(autofocus.phase_entropy(moving.history)) < 0.02


def test_it_gives_up_on_noise_which_it_could_sharpen_for_long(monkeypatch):
    images = calls(monkeypatch, _per_pulse, "to_pulses")
    autofocus.phase_entropy(noise_alone(Radar(pulses=2048, cells=32)))
    assert len(images) < 80
