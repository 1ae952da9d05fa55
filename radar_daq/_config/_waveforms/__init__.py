"""The waveforms that the bench can send, and the parameters that a recording keeps of one."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
