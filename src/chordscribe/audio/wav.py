"""Plain WAV files, read directly: importing a decoder takes longer than reading a song."""

from __future__ import annotations

import os
import struct
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np

from .stream import BLOCK_FRAMES, Block, Stream, as_block

_PCM, _FLOAT, _EXTENSIBLE = 1, 3, 0xFFFE
_TYPES = {
    (_PCM, 1): "u1",
    (_PCM, 2): "<i2",
    (_PCM, 3): "<i4",
    (_PCM, 4): "<i4",
    (_FLOAT, 4): "<f4",
    (_FLOAT, 8): "<f8",
}
# What programs put for the size when they write to a pipe and cannot come back to fill it in.
_OPEN_ENDED = (range(0x7FFF0000, 0x80000001), range(0xFFFF0000, 1 << 32))
_MOST_CHUNKS = 1000


def open_wav(file: BinaryIO) -> Stream | None:
    """None unless this is uncompressed WAV with a header that makes sense."""
    file_bytes = file.seek(0, os.SEEK_END)
    file.seek(0)
    header = file.read(12)
    if header[:4] != b"RIFF" or header[8:] != b"WAVE":
        return None
    layout = b""
    for _ in range(_MOST_CHUNKS):
        name, size = struct.unpack("<4sI", file.read(8).ljust(8, b"\0"))
        start = file.tell()
        if name == b"data" or start >= file_bytes:
            break
        if name == b"fmt ":
            layout = file.read(min(size, 40))
        file.seek(start + size + size % 2)
    if name != b"data" or len(layout) < 16:
        return None
    coding, channels, rate, _, frame_bytes, bits = struct.unpack_from("<HHIIHH", layout)
    if coding == _EXTENSIBLE:
        coding = int.from_bytes(layout[24:26], "little")
    width = (bits + 7) // 8
    if (coding, width) not in _TYPES or not channels or frame_bytes != width * channels:
        return None
    present = file_bytes - start
    never_filled_in = size == 0 and int.from_bytes(header[4:8], "little") + 8 != file_bytes
    if never_filled_in or any(size in sizes for sizes in _OPEN_ENDED):
        size = present
    frames = min(size, present) // frame_bytes
    blocks = _blocks(file, start, frames, channels, width, _TYPES[coding, width])
    return Stream(rate, channels, frames, blocks, cut_short=size // frame_bytes > frames)


def _blocks(
    file: BinaryIO, start: int, frames: int, channels: int, width: int, dtype: str
) -> Iterator[Block]:
    file.seek(start)
    for first in range(0, frames, BLOCK_FRAMES):
        data = file.read(min(BLOCK_FRAMES, frames - first) * channels * width)
        if width == 3:  # Read as four bytes each, then shift out the one that is not its own.
            samples = np.ndarray(len(data) // 3, dtype, data + b"\0", strides=3) << 8
        else:
            samples = np.frombuffer(data, dtype)
        yield as_block(samples, full_scale=2.0**31).reshape(-1, channels)
