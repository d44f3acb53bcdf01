"""Find the samples in WAV (RIFF, RIFX, RF64, Wave64), AIFF, CAF and AU, and check their length.

Decoders believe the length in the header. It is too large in a file that was cut short, and too
small in one whose recorder stopped before it could bring the header up to date.
"""

from __future__ import annotations

import os
import re
import struct
from typing import BinaryIO, NamedTuple

from .view import after_id3


class _Layout(NamedTuple):
    first_chunk: int  # Its offset in bytes.
    chunk_header: str  # Its name and size, in the notation of `struct`.
    alignment: int
    counted_bytes: int = 0  # Of the chunk's header, in its size.


_RIFF = _Layout(12, "<4sI", 2)
_LAYOUTS = {
    b"RIFF": _RIFF,
    b"RF64": _RIFF,
    b"BW64": _RIFF,
    b"RIFX": _Layout(12, ">4sI", 2),
    b"FORM": _Layout(12, ">4sI", 2),
    b"riff": _Layout(40, "<4s12xQ", 8, 24),
    b"caff": _Layout(8, ">4sQ", 1),
}
# What programs put for the size when they write to a pipe and cannot come back to fill it in.
_OPEN_ENDED = (range(0x7F000000, 0x80000001), range(0xFFFF0000, 1 << 32), range(1 << 62, 1 << 64))
_CHUNK_NAME = re.compile(rb"[\w(][ -~]{3}")
_TRAILER = re.compile(
    rb"LIST....(?:INFO|adtl)|(?:id3|ID3) ....ID3|ID3[\2-\4]\0|APETAGEX", re.DOTALL
)
_MOST_CHUNKS = 1000
_STRAY_BYTES = 1024  # No more than this after the samples is not worth calling sound.
_BLOCK_BYTES = 1 << 16


class Header(NamedTuple):
    """Where a file's samples are: `size` bytes from offset `start`.

    `stated_size` is what the header claims, or None if it leaves that open. `wave_format` is a
    WAV's `fmt` chunk, in `byte_order`. `mended` is a header that is true of those bytes.
    """

    start: int
    size: int
    stated_size: int | None
    byte_order: str
    wave_format: bytes
    mended: bytes


def read_header(file: BinaryIO) -> Header | None:
    """None for any other container, or if no samples can be found."""
    end = file.seek(0, os.SEEK_END)
    origin = after_id3(file)
    top = _read(file, origin, 40).ljust(40, b"\0")
    if top.startswith(b".snd"):
        offset, size = struct.unpack_from(">II", top, 4)
        present, stated = end - origin - offset, None if _is_open_ended(size) else size or None
        if present < 0:
            return None
        size = _true_size(file, _RIFF, origin + offset, stated, end)
        mended = b".snd\0\0\0\x18\xff\xff\xff\xff" + top[12:24]
        return Header(origin + offset, size, stated, ">", b"", mended)
    if not (layout := _LAYOUTS.get(top[:4])):
        return None
    chunks = _chunks_up_to_samples(file, layout, origin + layout.first_chunk, end)
    if not (name := next((name for name in (b"data", b"SSND") if name in chunks), None)):
        return None
    start, size = chunks[name]
    stated = None if _is_open_ended(size) and start + size != end else size
    if b"ds64" in chunks and size == 0xFFFFFFFF:
        stated = int.from_bytes(_read(file, chunks[b"ds64"][0] + 8, 8), "little")
    size = _true_size(file, layout, start, stated, end)
    order = layout.chunk_header[0]
    wave_format = b""
    if b"fmt " in chunks:
        wave_format = _read(file, chunks[b"fmt "][0], min(chunks[b"fmt "][1], _BLOCK_BYTES))
        mended = _open_ended_wav(wave_format, order)
    else:
        width = struct.calcsize(order + layout.chunk_header[-1])
        mended = _read(file, origin, min(start - origin, 1 << 26) - width)
        mended += min(size + layout.counted_bytes, 256**width - 1).to_bytes(width, "big")
        if top.startswith(b"FORM"):
            mended = (
                b"FORM" + struct.pack(">I", min(len(mended) - 8 + size, (1 << 32) - 1)) + mended[8:]
            )
    return Header(start, size, stated or None, order, wave_format, mended)


def _open_ended_wav(wave_format: bytes, order: str) -> bytes:
    """A plain WAV header for this format. FFmpeg reads few codecs under a big-endian one."""
    wave_format = wave_format.ljust(16, b"\0") + bytes(len(wave_format) % 2)
    fields = f"HHII{len(wave_format[12:]) // 2}H"
    swapped = struct.pack(f"<{fields}", *struct.unpack_from(order + fields, wave_format))
    return b"RIFF\xff\xff\xff\xffWAVEfmt %b%bdata\xff\xff\xff\xff" % (
        struct.pack("<I", len(swapped)),
        swapped,
    )


def _chunks_up_to_samples(
    file: BinaryIO, layout: _Layout, at: int, end: int
) -> dict[bytes, tuple[int, int]]:
    """The offset and stated size of each chunk's content, by name."""
    chunks: dict[bytes, tuple[int, int]] = {}
    for _ in range(_MOST_CHUNKS):
        if not (chunk := _chunk_at(file, layout, at)):
            break
        name, start, size = chunk
        chunks[name] = start, size
        if name in (b"data", b"SSND") or start + size >= end:
            break
        at = start + size
        # Some programs leave out the padding after a chunk of odd length.
        if not (size % layout.alignment and _starts_chunk(file, layout, at, end)):
            at += -size % layout.alignment
    return chunks


def _chunk_at(file: BinaryIO, layout: _Layout, at: int) -> tuple[bytes, int, int] | None:
    length = struct.calcsize(layout.chunk_header)
    if len(header := _read(file, at, length)) < length:
        return None
    name, size = struct.unpack(layout.chunk_header, header)
    return name, at + length, max(0, size - layout.counted_bytes)


def _starts_chunk(file: BinaryIO, layout: _Layout, at: int, end: int) -> bool:
    name, start, size = _chunk_at(file, layout, at) or (b"", 0, 0)
    return name in (b"data", b"SSND") or bool(_CHUNK_NAME.match(name) and start + size <= end)


def _true_size(file: BinaryIO, layout: _Layout, start: int, stated: int | None, end: int) -> int:
    """The stated size, unless the file ends sooner or sound goes on after it."""
    if stated is not None:
        stop = start + stated
        if stop >= end - _STRAY_BYTES * bool(stated):
            return min(stated, end - start)
        for at in (stop, stop + -stated % layout.alignment):
            if _starts_chunk(file, layout, at, end) or _TRAILER.match(_read(file, at, 12)):
                return stated
        rest = (_read(file, at, _BLOCK_BYTES) for at in range(stop, end, _BLOCK_BYTES))
        if stated and not any(block.strip(b"\0") for block in rest):
            return stated
    last = max(start + (stated or 0), end - _BLOCK_BYTES)
    trailer = _TRAILER.search(_read(file, last, _BLOCK_BYTES))
    return (last + trailer.start() if trailer else end) - start


def _is_open_ended(size: int) -> bool:
    return any(size in sizes for sizes in _OPEN_ENDED)


def _read(file: BinaryIO, at: int, count: int) -> bytes:
    file.seek(at)
    return file.read(count)
