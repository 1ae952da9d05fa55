"""A reader for each import format. A new one needs a module and a line in `_formats.FORMATS`."""

from ._formats import files_in, natural_order, read_source
from ._options import ImportOptions, flag
from ._source import SourceFile
from ._variables import is_real
