from ._image import export_image as export_image
from ._recording import KEY as KEY, export_recording as export_recording
