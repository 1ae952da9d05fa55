"""Other programs' file formats: importing recordings, and exporting recordings and images."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
