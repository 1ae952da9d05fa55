"""The files of format version 1, which every later release must read."""

from pathlib import Path

FROZEN = Path(__file__).parent / "store" / "format-1"
IMAGE_1, RECORDING_1 = FROZEN / "image.h5", FROZEN / "recording.h5"
