from ._export import export as export
from ._import import Imported as Imported, import_recording as import_recording
from ._readers import ImportOptions as ImportOptions
