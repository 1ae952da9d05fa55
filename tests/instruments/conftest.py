from ..sim_hw.bench_rig import lab

__all__ = ["lab"]
