"""Drawing the frames of a movie."""

import io
from collections.abc import Sequence

from PIL import Image as Bitmap

from .._events import Listener, progress
from ._frames import Frame
from ._plotting import heading, new_figure, no_target, show
from ._view import View


def draw_frames(
    frames: Sequence[Frame], views: Sequence[View], title: str, simulated: bool, listener: Listener
) -> list[Bitmap.Image]:
    bitmaps = []
    with new_figure(7.2, 6, dpi=100) as figure:
        heading(figure, title, "", simulated)
        axes = figure.add_axes((0.11, 0.09, 0.75, 0.76))
        drawn = show(axes, views[0])
        bar = figure.add_axes((0.875, 0.09, 0.02, 0.76))
        figure.colorbar(drawn, bar, label="dB from the frame's peak")
        missing = no_target(axes, 14)
        for frame, view in zip(frames, views, strict=True):
            drawn.set_data(view.decibels)
            missing.set_visible(not frame.target_found)
            axes.set_title(
                f"{frame.start_s:.3f} to {frame.stop_s:.3f} s, target at {frame.range_m:.1f} m"
                if frame.target_found
                else f"{frame.start_s:.3f} to {frame.stop_s:.3f} s"
            )
            file = io.BytesIO()
            figure.savefig(file, format="rgba")
            size = figure.canvas.get_width_height()
            bitmap = Bitmap.frombytes("RGBA", size, file.getvalue()).convert("RGB")
            bitmaps.append(bitmap.quantize(dither=Bitmap.Dither.NONE))
            listener(progress("Drawing", len(bitmaps), len(frames)))
    return bitmaps
