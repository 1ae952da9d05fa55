"""An animation of sliding intervals."""

from pathlib import Path

from .._base import Listener, PathLike, RadarDaqError, check_output, ignore, new_file
from .._plots import draw_frames, stabilised
from .._store import open_recording
from ._frames import Frame, focus_frames
from ._pipeline import AnyRecipe, Changes, recipe_for

MAX_FRAMES = 500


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
    """Focus intervals that slide through a recording, and write them as an animated GIF.

    Args:
        recording: The recording to image.
        output: The .gif file to write.
        recipe: A `Recipe`, or a TOML or image file that holds one. By default, the recording's own.
        dwell_s: The CPI of each frame, in seconds. By default it is that of the best interval, and
            at most a quarter of the longest coherent run of pulses.
        frames: How many frames, from 2 to 500. A short recording may give fewer.
        frames_per_s: The playback rate, from 0.1 to 50.
        changes: Values to put in the recipe, by dotted key, as in `{"window": "hann"}`.
        overwrite: Replace `output` if it exists.
        listener: Called with each event, a mapping whose "event" is "progress" or "warning".

    Returns:
        For each frame: `start_s`, `stop_s`, the target's `range_m`, `target_found`, `quality`,
        `verdict` and `verdict_reasons`.

    Raises:
        RadarDaqError: The recording is unreadable, an argument or the recipe is invalid, `output`
            exists, the dwell is too short or too long, or a frame cannot be focused.
    """
    path, output = Path(recording), Path(output)
    if output.suffix.lower() != ".gif":
        raise RadarDaqError(f"{output}: a movie is a GIF, so end its name with .gif.")
    if not 2 <= frames <= MAX_FRAMES:
        raise RadarDaqError(f"frames = {frames}: give 2 to {MAX_FRAMES}.")
    if not 0.1 <= frames_per_s <= 50:
        raise RadarDaqError(f"{frames_per_s:g} frames a second: give 0.1 to 50.")
    check_output(output, overwrite=overwrite, inputs=(path,))
    with open_recording(path) as opened:
        chosen, simulated = recipe_for(opened, recipe, changes), opened.header.simulated
        shots = list(focus_frames(opened, chosen, dwell_s, frames, listener))
        turned = opened.angle_rad is not None
    made = tuple(frame for frame, _ in shots)
    views = stabilised([view for _, view in shots], [f.target_found and not turned for f in made])
    captioned = [
        (view, _caption(f), f.target_found, f.verdict) for view, f in zip(views, made, strict=True)
    ]
    bitmaps = draw_frames(captioned, path.name, simulated, listener)
    with new_file(output, overwrite=overwrite) as scratch:
        bitmaps[0].save(
            scratch, save_all=True, append_images=bitmaps[1:], duration=1000 / frames_per_s, loop=0
        )
    return made


def _caption(frame: Frame) -> str:
    target = f", target at {frame.range_m:.1f} m" if frame.target_found else ""
    return f"{frame.start_s:.3f} to {frame.stop_s:.3f} s{target}"
