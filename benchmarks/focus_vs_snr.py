"""Focus against SNR for each method: `python -m benchmarks.focus_vs_snr` draws the figure.

With `yak42`, it prints instead how often `auto` focuses that measured aircraft at each SNR.
"""

import os
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import binomtest

from processing import compensate
from tests.processing import translating as scenes

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "focus-vs-snr.png"
SEEDS = range(5)
METHODS = {
    "auto": {},
    "joint-entropy": {"autofocus": "joint-entropy"},
    "entropy": {"autofocus": "entropy"},
    "contrast": {"autofocus": "contrast"},
    "global + phase-entropy": {"align": "global", "autofocus": "phase-entropy"},
    "subinteger + phase-entropy": {"align": "subinteger", "autofocus": "phase-entropy"},
    "subinteger + pga": {"align": "subinteger", "autofocus": "pga"},
    "subinteger + dominant-scatterer": {"align": "subinteger", "autofocus": "dominant-scatterer"},
}
PANELS = {
    "Steady acceleration": (0.0, (-16, -13, -10, -7, -4, 0, 5, 10)),
    "The same with 5 cm of vibration": (0.05, (-4, 0, 5, 10)),
}


def draw() -> None:
    figure = Figure(figsize=(10, 4.2), layout="constrained")
    panels = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    for axes, (title, (jitter_m, snrs_db)) in zip(panels, PANELS.items(), strict=True):
        trials = [[scenes.scene(s, jitter_m=jitter_m, snr_db=db) for s in SEEDS] for db in snrs_db]
        for (name, methods), marker in zip(METHODS.items(), "os^vDx+*", strict=True):
            excess = [[s.excess(compensate(s.history, **methods)) for s in row] for row in trials]
            bold = {"color": "black", "linewidth": 2.5, "zorder": 3} if name == "auto" else {}
            axes.plot(snrs_db, np.median(excess, axis=1), marker=marker, label=name, **bold)
        axes.set(title=title, xlabel="SNR of one sample (dB)")
        axes.grid(alpha=0.3)
    panels[0].set_yscale("symlog", linthresh=0.1)
    ticks = [0, 0.05, 0.1, 0.3, 1, 3]
    panels[0].set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    panels[0].set(ylabel="Entropy above the ideal (nats)", ylim=(-0.03, 7))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    PICTURE.parent.mkdir(exist_ok=True)
    figure.savefig(PICTURE, dpi=110)


def yak42(trials: int = 50) -> None:
    if not (folder := os.environ.get("RADAR_DAQ_TEST_DATA")):
        sys.exit("RADAR_DAQ_TEST_DATA does not name the folder of measured recordings")
    seeds = range(1000, 1000 + trials)
    for snr_db in (-17, -19):
        faint = (scenes.faint_yak42(Path(folder), seed, snr_db) for seed in seeds)
        focused = sum(scene.excess(compensate(scene.history)) <= 0.1 for scene in faint)
        low, high = binomtest(focused, trials).proportion_ci(method="wilson")
        print(f"{snr_db} dB: {focused} of {trials} within 0.1 nats ({low:.0%} to {high:.0%})")


if __name__ == "__main__":
    if sys.argv[1:] not in ([], ["yak42"]):
        sys.exit(__doc__)
    yak42() if sys.argv[1:] else draw()
