"""Stepping over ID3 tags, which upset decoders when they are large, faulty or before a FLAC."""

from __future__ import annotations

import os
from typing import BinaryIO


def after_id3(file: BinaryIO) -> int:
    """The offset of what follows any ID3v2 tags at the start."""
    start = file.seek(0)
    while len(tag := file.read(10)) == 10 and tag[:3] == b"ID3":
        size = sum((byte & 0x7F) << 7 * i for i, byte in enumerate(reversed(tag[6:])))
        start = file.seek(start + size + (20 if tag[5] & 0x10 else 10))
    return start


class Untagged:
    """The file as if it began after those tags, and had no name whose suffix might mislead."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._start = file, after_id3(file)
        self.read = file.read
        self.seek(0)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        try:
            self._file.seek(offset + self._start * (whence == os.SEEK_SET), whence)
        except (OSError, ValueError):  # The callers are C libraries, which would print it.
            return -1
        return self.tell()

    def tell(self) -> int:
        return self._file.tell() - self._start
