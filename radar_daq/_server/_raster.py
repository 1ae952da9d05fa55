"""Images as one byte of decibels a pixel, so that the page can zoom and rescale them itself."""

import base64
from pathlib import Path
from typing import Any

import numpy as np

from .._plots import View, image_view, uncleaned_view
from .._store import image_rows, motion_rows, read_image
from ._replies import ImageView

_STEP_DB = 0.25


def raster(view: View) -> dict[str, Any]:
    """The fields of a `Raster`."""
    levels = np.rint(-view.decibels / _STEP_DB).clip(0, 255).astype(np.uint8)
    return {
        "levels": base64.b64encode(levels.tobytes()).decode(),
        "rows": levels.shape[0],
        "columns": levels.shape[1],
        "peak_db": view.peak_db,
        "step_db": _STEP_DB,
        "dynamic_range_db": view.dynamic_range_db,
        "range_m": view.range_m[[0, -1]].tolist(),
        "row_span": view.rows[[0, -1]].tolist(),
        "row_label": view.row_label,
        "to_scale": view.in_metres,
    }


def view_of(path: Path, *, whole: bool, uncleaned: bool) -> ImageView:
    made = read_image(path)
    view = image_view(made.image, crop=made.target_found and not whole)
    if uncleaned and made.uncleaned:
        view = uncleaned_view(made.uncleaned, made.image, view, crop=not whole)
    return ImageView(
        **raster(view),
        target_found=made.target_found,
        figures=dict([*image_rows(made), *motion_rows(made)]),
        notes=made.notes,
        verdict=made.verdict,
        verdict_reasons=made.verdict_reasons,
        outside_db=view.outside_db,
        targets=made.targets,
        target=made.recipe.target,
        cleaned=made.uncleaned is not None,
    )
