"""Every picture: of an image, a calibration, a comparison and a movie."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
