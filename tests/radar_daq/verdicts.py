"""Images with a chosen verdict, for the tests of what shows one."""

from dataclasses import replace

from radar_daq import read_image
from radar_daq._store import write_image

REASONS = tuple(
    f"Check {number} failed: "
    + "the <b>peaks</b> are wider than theory allows, " * 4
    + f"so try option {number}."
    for number in range(5)
)


def doubted(made, reasons=REASONS):
    """An `ImageFile` or a `FocusResult`, made doubtful."""
    return replace(made, verdict="doubtful", verdict_reasons=reasons, notes=(*made.notes, *reasons))


def rewrite(path, change=doubted):
    made = change(read_image(path))
    path.unlink()
    write_image(made, path)
    return made
