"""Image files: what they hold, their layout, and their figures as text."""

from ._captions import chain as chain, figures as figures, motion as motion, radar as radar
from ._extent import (
    Floats as Floats,
    noise_power as noise_power,
    relative_power as relative_power,
    target_box as target_box,
)
from ._file import read_image as read_image, read_recipe as read_recipe, write_image as write_image
from ._model import (
    CalibrationUsed as CalibrationUsed,
    ImageFile as ImageFile,
    Profiles as Profiles,
    Rcs as Rcs,
    Source as Source,
    Span as Span,
)
