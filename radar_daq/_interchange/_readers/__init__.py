"""A reader for each import format. A new one needs a module and a line in `_formats.FORMATS`."""

from ._formats import (
    files_in as files_in,
    natural_order as natural_order,
    read_source as read_source,
)
from ._options import ImportOptions as ImportOptions, flag as flag
from ._source import Source as Source
from ._variables import is_real as is_real
