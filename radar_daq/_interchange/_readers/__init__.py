"""A reader for each import format.

A new one needs a module, a line in `_formats.FORMATS`, and its name in `_options.CHOICES`, in
`ImportOptions`' docstring and in the help of `--format`.
"""

from ._formats import files_in, natural_order, read_source
from ._options import ImportOptions, flag
from ._source import SourceFile
from ._variables import is_real
