"""Calibration runs: capturing the two scenes, measuring the radar, and judging the result."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
