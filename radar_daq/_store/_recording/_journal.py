"""Atomic transactions on an HDF5 file, by a write-ahead journal.

HDF5 updates its indexes in place, so a kill or a full disk can leave an unreadable file. In a
transaction, bytes beyond the old end of the file are written at once. Changes to existing bytes are
held back, written to the end of the file as a journal, and only then applied. If applying them is
interrupted, `recover` finishes it from the journal.
"""

import io
import os
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias

import h5py

from .._hdf5 import LIBVER

Patch: TypeAlias = tuple[int, bytes]  # the offset, and the bytes to write there

_PATCH = struct.Struct("<QQ")  # offset and length, before the bytes
_TRAILER = struct.Struct("<QI8s")  # the journal's length, its CRC-32 and the mark
_MARK = b"RDAQJRNL"
_OBJECT_HEADERS = (b"OHDR", b"OCHK")


class Patched(io.RawIOBase):
    """A read-only view of a file with patches applied, cut or padded with zeros to `size`."""

    def __init__(self, disk: io.FileIO, size: int, patches: list[Patch]) -> None:
        self.disk, self.size, self.patches = disk, size, patches
        self._at = 0

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._at = offset + (0, self._at, self.size)[whence]
        return self._at

    def readinto(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        start, stop = self._at, self._at + len(view)
        self.disk.seek(start)
        got = self.disk.readinto(view)
        view[got:] = bytes(len(view) - got)
        for offset, data in self.patches:
            low, high = max(start, offset), min(stop, offset + len(data))
            if low < high:
                view[low - start : high - start] = data[low - offset : high - offset]
        self._at = stop
        return len(view)


class _Transaction(Patched):
    """The file object that HDF5 writes to.

    A write error is stored in `failure` and not raised, since HDF5 cannot close a file after one.
    """

    def __init__(self, disk: io.FileIO) -> None:
        super().__init__(disk, disk.seek(0, os.SEEK_END), [])
        self.old_size = self.size
        self.failure: OSError | None = None

    def write(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        held = max(self.old_size - self._at, 0)
        if not self.failure:
            try:
                _write(self.disk, self._at + held, view[held:])
            except OSError as error:
                self.failure = error
        if kept := view if self.failure else view[:held]:
            self.patches.append((self._at, bytes(kept)))
        self._at += len(view)
        self.size = max(self.size, self._at)
        return len(view)

    def truncate(self, size: int | None = None) -> int:
        self.size = self._at if size is None else size
        return self.size


@contextmanager
def transaction(disk: io.FileIO, spare_bytes: int = 0) -> Iterator[h5py.File]:
    """Yield the file to change, and commit the change durably. An error leaves the file as it was.

    It fails unless the disk has room for `spare_bytes` more, which keeps room for the next one.
    """
    view = _Transaction(disk)
    try:
        with h5py.File(view, "r+" if view.size else "w", libver=LIBVER, rdcc_nbytes=0) as file:
            yield file
        if view.failure:
            raise view.failure
        _write(disk, max(view.size, view.old_size), bytes(spare_bytes) + _journal(view.patches))
        os.fsync(disk.fileno())
    except BaseException:
        with suppress(OSError):
            disk.truncate(view.old_size)
        raise
    # Write object headers, which hold the shapes, last: a row without its chunk reads as zeros.
    for headers in (False, True):
        for offset, data in view.patches:
            if data.startswith(_OBJECT_HEADERS) == headers:
                _write(disk, offset, data)
        os.fsync(disk.fileno())
    disk.truncate(view.size)


def pending(disk: io.FileIO) -> list[Patch]:
    """The patches of an interrupted transaction, if the file ends in a complete journal."""
    end = disk.seek(0, os.SEEK_END) - _TRAILER.size
    if end < 0:
        return []
    disk.seek(end)
    length, crc, mark = _TRAILER.unpack(disk.read(_TRAILER.size))
    if mark != _MARK or length > end:
        return []
    disk.seek(end - length)
    journal = io.BytesIO(disk.read(length))
    if zlib.crc32(journal.getbuffer()) != crc:
        return []
    patches = []
    while len(head := journal.read(_PATCH.size)) == _PATCH.size:
        offset, size = _PATCH.unpack(head)
        patches.append((offset, journal.read(min(size, length))))
    return patches


def _journal(patches: list[Patch]) -> bytes:
    body = b"".join(_PATCH.pack(offset, len(data)) + data for offset, data in patches)
    return body + _TRAILER.pack(len(body), zlib.crc32(body), _MARK)


def _write(disk: io.FileIO, offset: int, data: bytes | memoryview) -> None:
    disk.seek(offset)
    left = memoryview(data)
    while left:
        left = left[disk.write(left) :]
