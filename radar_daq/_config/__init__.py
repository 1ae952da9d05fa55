"""The configuration: TOML, units, waveforms, the recipe, and the capture plan they give."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
