"""Other people's files, turned into recordings."""

from ._import import Imported, import_recording
from ._options import ImportOptions

__all__ = ["ImportOptions", "Imported", "import_recording"]
