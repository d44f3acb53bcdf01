"""Decode FLAC, Ogg, AIFF and intact MP3 files with libsndfile.

FFmpeg reads them too, but for a 3-minute MP3 takes 0.38 s of CPU where this and `mpeg` take 0.19,
out of 0.8 s for the whole command. For Ogg the figures are 0.55 and 0.31, for FLAC 0.32 and 0.23.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import pairwise
from typing import BinaryIO

import numpy as np
import soundfile

from .stream import BLOCK_FRAMES, Block, Stream, skip_frames
from .view import View, after_id3

# A descriptor is quicker than calls back into Python, but on Windows each C library has its own.
_SHARES_DESCRIPTORS = os.name != "nt"
_SEEK_EXACTLY = ("MPEG_LAYER_III", "VORBIS", "PCM_16", "PCM_24")  # Not Opus.
_STRETCH_BLOCKS, _OUR_BLOCKS = 27, 12  # Of both decoders, and of the caller's.
_LEAD_FRAMES = 8192
_TAIL_FRAMES = 100_000  # libsndfile misses its mark when it seeks into an Ogg file's last page.


class _Forward(soundfile.SoundFile):  # type: ignore[misc, unused-ignore]
    def seekable(self) -> bool:
        # Else soundfile seeks after each read, and an MP3 loses the bits that frames share.
        return False

    def jump(self, frame: int) -> None:
        if frame:
            self.seek(frame)


def open_sndfile(file: BinaryIO, closing: ExitStack, threads: int = 1) -> Stream | None:
    """None if libsndfile cannot open it."""
    if (sound := _opened(file, closing)) is None:
        return None
    known = 0 < sound.frames < 1 << 48
    stream = Stream(sound.samplerate, sound.channels, sound.frames if known else None)
    if threads > 1 and known and sound.subtype in _SEEK_EXACTLY:
        stream.threads = 2
    stream.blocks = _blocks(sound, stream, file, closing)
    return stream


def _opened(file: BinaryIO, closing: ExitStack) -> _Forward | None:
    try:
        sound = _Forward(_descriptor(file) if _SHARES_DESCRIPTORS else View.untagged(file))
    except soundfile.SoundFileError:
        return None
    closing.enter_context(sound)
    return sound


def _descriptor(file: BinaryIO) -> int:
    """A duplicate file descriptor, positioned after the tags, which libsndfile will close."""
    os.lseek(file.fileno(), after_id3(file), os.SEEK_SET)
    return os.dup(file.fileno())


def _opened_again(file: BinaryIO, closing: ExitStack) -> _Forward | None:
    """A decoder with a position of its own, unless the file has no name or has been replaced."""
    with suppress(OSError):
        if isinstance(file.name, str) and os.path.samestat(
            os.stat(file.name), os.fstat(file.fileno())
        ):
            return _opened(closing.enter_context(open(file.name, "rb", buffering=0)), closing)  # noqa: SIM115
    return None


def _blocks(sound: _Forward, stream: Stream, file: BinaryIO, closing: ExitStack) -> Iterator[Block]:
    done, total = 0, stream.frames or 1 << 62
    if stream.threads > 1:
        for block in _in_two_threads(file, closing, total, sound.channels):
            done += len(block)
            yield block
    try:
        if done < total:
            for block in skip_frames(_read(sound, total), done):
                done += len(block)
                yield block
        if done == (stream.frames or done):
            return
    except soundfile.SoundFileError:
        pass
    # libsndfile stops at the first fault; FFmpeg can go on past it.
    from .ffmpeg import open_ffmpeg

    rest = open_ffmpeg(View.untagged(file), closing)
    if (rest.rate, rest.channels) == (stream.rate, stream.channels):
        for block in skip_frames(rest.blocks, done):
            done += len(block)
            yield block
    stream.cut_short |= done < (stream.frames or 0) - stream.rate // 10
    stream.damaged = rest.damaged


def _dtype(sound: _Forward) -> str:
    return "int16" if sound.subtype == "PCM_16" else "float32"


def _read(sound: _Forward, frames: int) -> Iterator[Block]:
    """The next `frames`, or as many as there are."""
    while frames and len(block := sound.read(min(BLOCK_FRAMES, frames), _dtype(sound), True)):
        frames -= len(block)
        yield block


def _in_two_threads(
    file: BinaryIO, closing: ExitStack, frames: int, channels: int
) -> Iterator[Block]:
    """The blocks from the start, as two decoders take alternate stretches.

    Each stretch is begun early, for an MP3's bit reservoir to fill, and must then agree with the
    end of the stretch before. At any fault this stops, and leaves the rest unread.
    """
    length = _STRETCH_BLOCKS * BLOCK_FRAMES
    if frames < 2 * length or channels > 2:
        return
    ours, theirs = (_opened_again(file, closing) for _ in range(2))
    if ours is None or theirs is None:
        return

    def stretch(sound: _Forward, start: int, stop: int) -> tuple[Block, list[Block]]:
        """The frames just before `start`, and those from there to `stop`."""
        sound.jump(max(start - 2 * _LEAD_FRAMES, 0))
        lead = sound.read(min(start, 2 * _LEAD_FRAMES), _dtype(sound), True)
        return lead[-_LEAD_FRAMES:], list(_read(sound, stop - start))

    # The caller has the resampling to do as well, so its stretches are the shorter.
    firsts = 0, _OUR_BLOCKS * BLOCK_FRAMES
    starts = sorted(at for first in firsts for at in range(first, frames - _TAIL_FRAMES, length))
    spans, last = list(pairwise([*starts, frames])), None
    # The reader may stop early. Then the thread must end before its decoder is closed.
    pool = closing.enter_context(ThreadPoolExecutor(1))
    with suppress(soundfile.SoundFileError):
        ahead = [pool.submit(stretch, theirs, *spans[1])]
        for number, (start, stop) in enumerate(spans):
            if number % 2 and number + 2 < len(spans):
                ahead.append(pool.submit(stretch, theirs, *spans[number + 2]))
            lead, blocks = ahead.pop(0).result() if number % 2 else stretch(ours, start, stop)
            joins = last is None or np.array_equal(lead, last[-_LEAD_FRAMES:])
            if not joins or sum(map(len, blocks)) != stop - start:
                return
            yield from blocks
            last = blocks[-1]
