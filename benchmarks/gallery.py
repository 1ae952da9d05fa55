"""Draw the manual's images from the demos: `python -m benchmarks.gallery [FOLDER]`."""

import subprocess
import sys
from pathlib import Path

from radar_daq import ImageFile, read_image
from radar_daq._plots import View, image_view, uncleaned_view
from radar_daq._plots._drawing import new_figure, show

NAMES = ("ship", "flyby", "light-aircraft", "manoeuvre")
PICTURES = Path(__file__).parents[1] / "docs" / "images"


def main(folder: str = "demo") -> None:
    views = {f"radar-daq demo {name}": image_view(_demo(name, folder).image) for name in NAMES}
    _draw("gallery", views)
    harbour = _demo("harbour", folder)
    view = image_view(harbour.image)
    without = uncleaned_view(harbour.uncleaned, harbour.image, view)
    _draw("harbour", {"Without cleaning": without, "With cleaning": view})


def _demo(name: str, folder: str) -> ImageFile:
    if not (path := Path(folder) / f"{name}-image.h5").exists():
        subprocess.run([sys.executable, "-m", "radar_daq", "demo", name, "-o", folder], check=True)
    return read_image(path)


def _draw(name: str, views: dict[str, View]) -> None:
    with new_figure(12, 3.2, dpi=100) as figure:
        panels = figure.subplots(1, len(views))
        figure.subplots_adjust(left=0.06, right=0.99, bottom=0.14, top=0.91, wspace=0.27)
        for (title, view), axes in zip(views.items(), panels, strict=True):
            show(axes, view)
            axes.locator_params(axis="y", nbins=5, integer=True)
            axes.set_title(title, family="monospace")
        figure.savefig(PICTURES / f"{name}.png")


if __name__ == "__main__":
    main(*sys.argv[1:])
