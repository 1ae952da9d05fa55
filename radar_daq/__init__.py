"""Radar acquisition and ISAR imaging: all that the commands do, for a script to call.

`__init__.pyi` lists the public names. Each is imported on first use, so that commands start
quickly. Every folder that has an `__init__.pyi` works the same way.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
