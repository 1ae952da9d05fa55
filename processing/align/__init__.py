"""Range alignment: each method holds the envelopes still and leaves the carrier phase alone."""

from ._average import global_range, profile_entropy
from ._correlation import adjacent, subinteger
from ._tracking import centroid, peak

__all__ = ["adjacent", "centroid", "global_range", "peak", "profile_entropy", "subinteger"]
