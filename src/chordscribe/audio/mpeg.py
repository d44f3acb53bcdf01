"""Count an MP3's frames, since neither its header nor libsndfile can be trusted with its length."""

from __future__ import annotations

import os
from functools import cache
from typing import BinaryIO, NamedTuple

from .view import after_id3

_MPEG1_KBPS = (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0)
_MPEG2_KBPS = (0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0)
_RATES_HZ = {3: (44100, 48000, 32000), 2: (22050, 24000, 16000), 0: (11025, 12000, 8000)}
_ID3V1_BYTES = 128
_CHUNK_BYTES = 1 << 16


class FrameScan(NamedTuple):
    """What was found in the run of frames, all of one rate and channel mode, after the tags.

    `samples` leaves out a Xing header's frame. `intact` is whether the file holds nothing else but
    tags, and agrees with that header if it `has_header`.
    """

    samples: int
    has_header: bool
    intact: bool
    cut_short: bool


def scan_frames(file: BinaryIO) -> FrameScan | None:
    """Walk from one frame header to the next. None unless the file is MPEG layer III."""
    end = file.seek(0, os.SEEK_END)
    at = file.seek(after_id3(file))
    first = file.read(64)
    size, kind = _frame(first[:3])
    if not size or len(first) < 4:
        return None
    frames, mono = 0, _is_mono(first)
    chunk, chunk_at = b"", at
    while at < end:
        if at + 4 > chunk_at + len(chunk):
            chunk_at, chunk = file.seek(at), file.read(_CHUNK_BYTES)
        header = chunk[at - chunk_at : at - chunk_at + 4]
        size, its_kind = _frame(header[:3])
        if its_kind != kind or len(header) < 4 or _is_mono(header) != mono:
            size = 0
        if not size or at + size > end:
            break
        at += size
        frames += 1
    stated = _xing_frame_count(first)
    frames -= stated is not None
    ends_cleanly = at == end or (end - at == _ID3V1_BYTES and header[:3] == b"TAG")
    return FrameScan(
        samples=frames * kind[1],
        has_header=stated is not None,
        intact=ends_cleanly and stated in (None, frames),
        cut_short=at < end < at + size or (ends_cleanly and frames + 1 < (stated or 0)),
    )


@cache
def _frame(header: bytes) -> tuple[int, tuple[int, int]]:
    """A frame's size in bytes, 0 if it is none, with its rate and its number of samples."""
    if len(header) == 3 and header[0] == 0xFF and header[1] & 0xE6 == 0xE2:
        version, rate_index, padding = header[1] >> 3 & 3, header[2] >> 2 & 3, header[2] >> 1 & 1
        kbps = (_MPEG1_KBPS if version == 3 else _MPEG2_KBPS)[header[2] >> 4]
        if version in _RATES_HZ and rate_index < 3 and kbps:
            rate_hz, samples = _RATES_HZ[version][rate_index], 1152 if version == 3 else 576
            return samples * kbps * 125 // rate_hz + padding, (rate_hz, samples)
    return 0, (0, 0)


def _is_mono(header: bytes) -> bool:
    return header[3] >> 6 == 3


def _xing_frame_count(first: bytes) -> int | None:
    at = max(first.find(b"Xing", 0, 42), first.find(b"Info", 0, 42))
    return int.from_bytes(first[at + 8 : at + 12], "big") if at > 0 else None
