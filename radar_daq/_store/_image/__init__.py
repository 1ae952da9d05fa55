"""Image files: what they hold, their layout, and their figures as text."""

from ._captions import image_rows, method_chain, motion_rows, radar_line
from ._file import read_image, read_recipe, write_image
from ._model import CalibrationUsed, Floats, ImageFile, Profiles, Rcs, Source, Span
