"""Image files: what they hold, their layout, and their figures as text."""

from ._captions import image_rows, method_chain, motion_rows, radar_line
from ._extent import Floats, noise_power, relative_power, target_box
from ._file import read_image, read_recipe, write_image
from ._model import CalibrationUsed, ImageFile, Profiles, Rcs, Source, Span
