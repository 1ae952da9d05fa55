"""What every format's reader returns, and what they share."""

import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ..._base import RadarDaqError
from ..._store import Header


class Array(Protocol):
    """An array, or an object that reads parts of one from disk when indexed."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    @property
    def dtype(self) -> np.dtype[Any]: ...
    def __getitem__(self, index: Any, /) -> Any: ...


@dataclass(frozen=True, eq=False)
class SourceFile:
    """The pulses in one file, and all that the file says about them."""

    path: Path
    pulses: int
    read: Callable[[slice], NDArray[Any]]  # gives [pulse, sample], or with I and Q last
    frequencies_hz: NDArray[np.float64] | None = None
    columns: Mapping[str, NDArray[Any]] = field(default_factory=dict)  # named as in `Pulses`
    waveform: Mapping[str, Any] = field(default_factory=dict)  # named as in `Waveform`
    scale: tuple[tuple[float, ...], tuple[float, ...]] | None = None  # volts a code, and offset
    started_utc: str = ""
    header: Header | None = None  # only where `radar-daq export` wrote the file
    ending: Mapping[str, Any] = field(default_factory=dict)  # likewise, for `write_recording`
    assumptions: tuple[str, ...] = ()
    companions: tuple[Path, ...] = ()  # every file that was read, if not `path` alone


@dataclass(frozen=True)
class Mapped:
    """An array within a file. Each read maps the file afresh, so memory does not grow."""

    path: Path
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    start: int
    strides: tuple[int, ...] | None = None

    def __getitem__(self, index: Any) -> NDArray[Any]:
        mapping = np.memmap(self.path, mode="r")
        whole: NDArray[Any] = np.ndarray(self.shape, self.dtype, mapping, self.start, self.strides)
        return np.array(whole[index])


@contextmanager
def parsing(path: Path, kind: str) -> Iterator[None]:
    """Turn any exception or UserWarning from a parser into one message about a damaged file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            warnings.simplefilter("ignore", RuntimeWarning)
            yield
    except RadarDaqError:
        raise
    except Exception as error:
        detail = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        detail = " ".join(detail.split())[:200].rstrip(".") or type(error).__name__
        raise RadarDaqError(f"{path} is truncated, damaged or not {kind}: {detail}.") from error


def check_size(path: Path, size_bytes: int, limit_bytes: int) -> None:
    if size_bytes > limit_bytes:
        raise RadarDaqError(
            f"{path} claims a size of {size_bytes / 1e6:,.0f} MB, and the limit for its format is "
            f"{limit_bytes / 1e6:,.0f} MB. Larger data can come as .npy, HDF5, SigMF or raw binary."
        )


def pick_channel(path: Path, count: int, channel: int | None) -> int:
    if (channel is None and count > 1) or (channel or 0) >= count:
        raise RadarDaqError(
            f"{path} has {count} channel{'s' * (count > 1)}. Choose one with --channel, "
            f"from 0 to {count - 1}."
        )
    return channel or 0


def size_text(shape: tuple[int, ...]) -> str:
    return " x ".join(map(str, shape)) or "1"


def length(array: Array) -> int | None:
    """How many values a row or column vector has. None for any other shape."""
    count = math.prod(array.shape)
    return count if count == max(array.shape, default=1) else None
