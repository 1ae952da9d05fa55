"""From a recording or an image to a file for other programs."""

from pathlib import Path

from .._base import Listener, PathLike, ignore
from .._store import IMAGE, file_format
from ._writers import export_recording


def export(
    path: PathLike, output: PathLike, *, overwrite: bool = False, listener: Listener = ignore
) -> tuple[Path, ...]:
    """Convert a file to the format that the suffix of `output` names, and return what was written.

    A recording becomes .mat, a .sigmf archive, or a .sigmf-meta with its .sigmf-data. An image
    becomes .mat, .npz or .png.
    """
    path, output = Path(path), Path(output)
    if file_format(path) != IMAGE:
        return export_recording(path, output, overwrite, listener)
    from ._writers import export_image

    export_image(path, output, overwrite)
    return (output,)
