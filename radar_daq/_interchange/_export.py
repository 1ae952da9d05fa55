"""From a recording or an image to a file for other programs."""

from pathlib import Path

from .._base import Listener, PathLike, ignore
from .._store import IMAGE, file_format
from ._writers import export_recording


def export(
    path: PathLike, output: PathLike, *, overwrite: bool = False, listener: Listener = ignore
) -> tuple[Path, ...]:
    """Convert a recording or an image to another program's format.

    Args:
        path: A recording or an image file.
        output: The file to write, whose suffix names the format. A recording becomes .mat, a .sigmf
            archive, or a .sigmf-meta with its .sigmf-data. An image becomes .mat, .npz or .png.
        overwrite: Replace `output` if it exists.
        listener: Called with "progress" events while SigMF is written.

    Returns:
        The files that were written: two for a SigMF pair, otherwise one.

    Raises:
        RadarDaqError: `path` is unreadable or is neither kind of file, the suffix does not suit it,
            an output exists, or the recording is too large for MAT.
    """
    path, output = Path(path), Path(output)
    if file_format(path) != IMAGE:
        return export_recording(path, output, overwrite, listener)
    from ._writers import export_image

    export_image(path, output, overwrite)
    return (output,)
