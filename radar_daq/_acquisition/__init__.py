"""Running the bench: checking the instruments, switching RF, and recording."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
