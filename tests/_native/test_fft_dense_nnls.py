"""The default model's feature and network kernels against plain NumPy."""

import numpy as np
import pytest

from chordscribe.audio.recording import Recording
from chordscribe.features.chroma import nnls
from chordscribe.features.stft import Bands, hann, stft_magnitudes
from chordscribe.nn.circular import CircularConv
from chordscribe.nn.layers import Conv, log_softmax, matmul, running_mean


def plain_magnitudes(samples, window, hop, size):
    padded = np.pad(samples.astype(float), (len(window) // 2, len(window)))
    starts = range(0, len(samples) + 1, hop)
    return np.abs(np.fft.rfft([padded[i : i + len(window)] * window for i in starts], size))


@pytest.mark.parametrize(
    ("length", "size", "hop"),
    [(8, 8, 3), (16, 16, 200), (101, 256, 77), (512, 512, 256), (4096, 4096, 512)],
)
def test_spectra(simd, length, size, hop):
    samples = np.random.default_rng(0).standard_normal(9000).astype(np.float32)
    found = stft_magnitudes(Recording(samples), hann(length), hop, fft_size=size)
    np.testing.assert_allclose(found, plain_magnitudes(samples, hann(length), hop, size), atol=2e-4)


def test_bands_floor_and_excerpts(simd):
    rng = np.random.default_rng(1)
    samples = rng.standard_normal(5000).astype(np.float32)
    samples[2000:3000] *= 1e-3
    matrix = rng.random((7, 33)) * (rng.random((7, 33)) > 0.6)
    plain = plain_magnitudes(samples, hann(64), 32, 64)
    plain[plain.max(axis=1) < 0.5] = 0
    found = stft_magnitudes(
        Recording(samples), hann(64), 32, 50, 37, bands=Bands.of(matrix), floor=0.5
    )
    assert not found[20].any()
    np.testing.assert_allclose(found, plain[50:87] @ matrix.T, atol=1e-4)


@pytest.mark.parametrize(("length", "size", "bins"), [(64, 100, 3), (64, 32, 3), (64, 64, 40)])
def test_impossible_spectra_are_refused(length, size, bins):
    recording, bands = Recording(np.ones(99, np.float32)), Bands.of(np.ones((1, bins)))
    with pytest.raises(ValueError, match="power of two"):
        stft_magnitudes(recording, hann(length), 8, fft_size=size, bands=bands)


@pytest.mark.parametrize(
    ("rows", "outputs", "step"), [(1, 16, 1), (7, 32, 9), (101, 48, 3), (203, 144, 12)]
)
@pytest.mark.parametrize("inputs", [11, 37])  # Directly, and by Winograd's method.
def test_layer(simd, rows, inputs, outputs, step):
    rng = np.random.default_rng(rows)
    x, weights = rng.normal(size=(rows, inputs)), rng.normal(size=(3, inputs, outputs))
    bias, residual = rng.normal(size=outputs), rng.standard_normal((rows, outputs), np.float32)
    padded = np.pad(x, ((step, step), (0, 0)))
    plain = bias + sum(padded[t * step :][:rows] @ weights[t] for t in range(3))
    layer = Conv(weights, bias)
    np.testing.assert_allclose(layer(x, dilation=step), plain, atol=3e-4)
    found = layer(x, dilation=step, relu=True, residual=residual)
    np.testing.assert_allclose(found, np.maximum(plain, 0) + residual, atol=3e-4)


@pytest.mark.parametrize(("rows", "level"), [(1, 1), (48, 1), (101, 1), (3, 1000)])
def test_circle(simd, rows, level):
    rng = np.random.default_rng(rows)
    x, weights = rng.normal(0, level, (rows, 12, 48)), rng.normal(0, 0.2, (12, 16, 64))
    narrow, widen = rng.normal(0, 0.15, (48, 16)), rng.normal(0, 0.2, (32, 48))
    before, bias, after = (rng.normal(size=size) for size in (16, 64, 48))
    narrowed = x @ narrow + before
    sums = bias + sum(np.roll(narrowed, -step, axis=1) @ weights[step] for step in range(12))
    plain = sums[..., :32] * np.exp(-np.logaddexp(0, -sums[..., 32:]))
    around = Conv(narrow[None], before), Conv(widen[None], after)
    found = CircularConv(weights, bias)(x.reshape(-1, 48).astype(np.float32), *around)
    expected = (x + plain @ widen + after).reshape(-1, 48)
    np.testing.assert_allclose(found, expected, atol=1e-4 * level, rtol=1e-3)
    with pytest.raises(ValueError, match="twelves"):
        CircularConv(weights, bias)(np.ones((13, 48), np.float32), *around)


def test_matmul_and_running_mean(simd):
    rng = np.random.default_rng(2)
    a, b = rng.standard_normal((13, 5), np.float32), rng.normal(size=(5, 21))
    np.testing.assert_allclose(matmul(a, b), a @ b, atol=1e-5)
    assert matmul(a[:0], b).shape == (0, 21)
    with pytest.raises(ValueError, match="does not fit"):
        matmul(a, b.T)
    plain = [a[max(i - 2, 0) : i + 3].mean(axis=0) for i in range(len(a))]
    np.testing.assert_allclose(running_mean(a, 2), plain, atol=1e-5)


def plain_notes(frame):
    def smoothed(x):
        return np.pad(np.convolve(x, np.hamming(19) / np.hamming(19).sum(), "valid"), 9, "edge")

    deviation = frame - smoothed(frame)
    white = np.maximum(deviation, 0) / np.sqrt(smoothed(deviation**2))
    k, n, h = np.ogrid[:256, :84, 1:21]
    distance = k - 3 * (n + 1) - 36 * np.log2(h)
    profiles = (0.7 ** (h - 1) * np.cos(np.pi * distance / 3) ** 2 * (abs(distance) < 1.5)).sum(2)
    amounts = np.zeros(84)
    for note in [note for note in range(84) if white[3 * note + 2 : 3 * note + 5].any()] * 8:
        own = profiles[:, note]
        amounts[note] = max(amounts[note] + own @ (white - profiles @ amounts) / (own @ own), 0)
    return amounts


def test_note_activations(simd):
    frames = np.random.default_rng(3).random((19, 256), np.float32) ** 4
    frames[5] = 0
    found = nnls.note_activations(frames)
    assert not found[5].any()
    for row in (0, 15, 18):
        np.testing.assert_allclose(found[row], plain_notes(frames[row].astype(float)), atol=1e-3)


@pytest.mark.parametrize("level", [1, 20, 500])
def test_log_softmax_of_near_and_far_logits(level):
    logits = level * np.random.default_rng(0).uniform(-1, 1, (40, 9)).astype(np.float32)
    expected = logits - np.logaddexp.reduce(logits, axis=1, keepdims=True)
    np.testing.assert_allclose(log_softmax(logits), expected, atol=2e-6 * level)
