"""Our HDF5 files: recordings, images and calibrations, and reading pulses as a phase history."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
