"""Draw the README's picture from the demos: `python -m benchmarks.gallery [FOLDER]`."""

import subprocess
import sys
from pathlib import Path

from radar_daq import read_image
from radar_daq._plots import image_view
from radar_daq._plots._drawing import new_figure, show

NAMES = ("ship", "flyby", "light-aircraft", "manoeuvre")
PICTURE = Path(__file__).parents[1] / "docs" / "images" / "gallery.png"


def main(folder: str = "demo") -> None:
    with new_figure(12, 3.2, dpi=100) as figure:
        panels = figure.subplots(1, len(NAMES))
        figure.subplots_adjust(left=0.05, right=0.99, bottom=0.14, top=0.91, wspace=0.27)
        for name, axes in zip(NAMES, panels, strict=True):
            if not (path := Path(folder) / f"{name}-image.h5").exists():
                demo = [sys.executable, "-m", "radar_daq", "demo", name, "-o", folder]
                subprocess.run(demo, check=True)
            show(axes, image_view(read_image(path).image))
            axes.locator_params(axis="y", nbins=5, integer=True)
            axes.set_title(f"radar-daq demo {name}", family="monospace")
        figure.savefig(PICTURE)


if __name__ == "__main__":
    main(*sys.argv[1:])
