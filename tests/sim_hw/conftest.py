from .bench_rig import lab

__all__ = ["lab"]
