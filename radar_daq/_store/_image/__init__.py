"""Image files: what they hold, their layout, and their figures as text."""

from ._captions import (
    VERDICT_WORDS,
    image_rows,
    method_chain,
    motion_rows,
    other_notes,
    radar_line,
    range_rate_m_s,
    target_rows,
)
from ._file import read_image, read_recipe, read_verdict, write_image
from ._model import CalibrationUsed, Floats, ImageFile, Profiles, Rcs, Source, Span
