"""Images for other programs: MAT, NPZ and PNG."""

import json
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import savemat

from ..._base import RadarDaqError, check_output, new_file
from ..._store import ImageFile, read_image


def export_image(source: Path, target: Path, overwrite: bool) -> None:
    """Convert an image file to the format that the suffix of `target` names."""
    if (write := _WRITERS.get(target.suffix.lower())) is None:
        raise RadarDaqError(
            f"{target}: {source} is an image, which exports to {', '.join(_WRITERS)}. "
            "End the name with one of those."
        )
    check_output(target, overwrite=overwrite, inputs=(source,))
    made = read_image(source)
    with new_file(target, overwrite=overwrite) as scratch:
        write(made, scratch)


def _variables(made: ImageFile) -> dict[str, Any]:
    arrays = {name: array for name, array in vars(made.image).items() if array is not None}
    arrays |= vars(made.rcs) if made.rcs else {}
    return arrays | {"recipe": made.recipe.to_toml(), "metadata": json.dumps(made.summary())}


def _write_image_mat(made: ImageFile, path: Path) -> None:
    with path.open("wb") as file:
        savemat(file, _variables(made), oned_as="column")


def _write_npz(made: ImageFile, path: Path) -> None:
    with path.open("wb") as file:
        np.savez(file, **_variables(made))


def _write_png(made: ImageFile, path: Path) -> None:
    from ..._plots import draw_picture

    draw_picture(made, path)


_WRITERS = {".mat": _write_image_mat, ".npz": _write_npz, ".png": _write_png}
