"""Drawing the frames of a movie."""

import io
from collections.abc import Sequence

from PIL import Image as Bitmap

from processing import Verdict

from .._base import Listener, progress
from ._drawing import badge, heading, new_figure, no_target, outside_label, show
from ._view import View


def draw_frames(
    frames: Sequence[tuple[View, str, bool, Verdict | None]],
    title: str,
    simulated: bool,
    listener: Listener,
) -> list[Bitmap.Image]:
    """Each frame is a view, its caption, whether it holds a target, and its verdict."""
    bitmaps = []
    with new_figure(7.2, 6, dpi=100) as figure:
        heading(figure, title, "", simulated)
        axes = figure.add_axes((0.11, 0.09, 0.75, 0.76))
        drawn = show(axes, frames[0][0])
        bar = figure.add_axes((0.875, 0.09, 0.02, 0.76))
        figure.colorbar(drawn, bar, label="dB from the frame's peak")
        missing = no_target(axes, 14)
        judged, outside = (
            figure.text(0.853, 0.867, "", ha="right"),
            outside_label(axes, frames[0][0]),
        )
        for view, caption, target_found, verdict in frames:
            badge(judged, verdict, 10)
            outside.set_text(view.outside_note)
            drawn.set_data(view.decibels)
            missing.set_visible(not target_found)
            axes.set_title(caption)
            file = io.BytesIO()
            figure.savefig(file, format="rgba")
            size = figure.canvas.get_width_height()
            bitmap = Bitmap.frombytes("RGBA", size, file.getvalue()).convert("RGB")
            bitmaps.append(bitmap.quantize(dither=Bitmap.Dither.NONE))
            listener(progress("Drawing", len(bitmaps), len(frames)))
    return bitmaps
