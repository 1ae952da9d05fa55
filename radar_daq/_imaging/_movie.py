"""An animation of sliding intervals."""

from pathlib import Path

from .._base import Listener, PathLike, RadarDaqError, check_output, ignore, new_file
from .._plots import draw_frames, steadied
from .._store import open_recording
from ._frames import Frame, focus_frames
from ._pipeline import AnyRecipe, Changes, recipe_for

MOST_FRAMES = 500


def make_movie(
    recording: PathLike,
    output: PathLike,
    recipe: AnyRecipe = None,
    *,
    dwell_s: float | None = None,
    frames: int = 24,
    frames_per_s: float = 8,
    changes: Changes = None,
    overwrite: bool = False,
    listener: Listener = ignore,
) -> tuple[Frame, ...]:
    """Focus intervals of `dwell_s` that slide through the recording, and write them as a GIF.

    The dwell is by default that of the best interval, and at most a quarter of a coherent stretch.
    """
    path, output = Path(recording), Path(output)
    if output.suffix.lower() != ".gif":
        raise RadarDaqError(f"{output}: a movie is a GIF, so end its name with .gif.")
    if not 2 <= frames <= MOST_FRAMES:
        raise RadarDaqError(f"frames = {frames}: give 2 to {MOST_FRAMES}.")
    if not 0.1 <= frames_per_s <= 50:
        raise RadarDaqError(f"{frames_per_s:g} frames a second: give 0.1 to 50.")
    check_output(output, overwrite=overwrite, inputs=(path,))
    with open_recording(path) as opened:
        chosen, simulated = recipe_for(opened, recipe, changes), opened.header.simulated
        shots = list(focus_frames(opened, chosen, dwell_s, frames, listener))
        turned = opened.angle_rad is not None
    made = tuple(frame for frame, _ in shots)
    views = steadied([view for _, view in shots], [f.target_found and not turned for f in made])
    captioned = [(view, _caption(f), f.target_found) for view, f in zip(views, made, strict=True)]
    bitmaps = draw_frames(captioned, path.name, simulated, listener)
    with new_file(output, overwrite=overwrite) as scratch:
        bitmaps[0].save(
            scratch, save_all=True, append_images=bitmaps[1:], duration=1000 / frames_per_s, loop=0
        )
    return made


def _caption(frame: Frame) -> str:
    target = f", target at {frame.range_m:.1f} m" if frame.target_found else ""
    return f"{frame.start_s:.3f} to {frame.stop_s:.3f} s{target}"
