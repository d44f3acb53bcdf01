"""The kernels that read a file's samples, against NumPy."""

import numpy as np
import pytest

from chordscribe._native import samples


@pytest.mark.parametrize("dtype", [np.int16, np.float32])
@pytest.mark.parametrize("frames", [0, 1, 37, 1000])
def test_mix(simd, dtype, frames):
    stereo = np.random.default_rng(0).uniform(-32768, 32767, (frames, 2)).astype(dtype)
    samples.mix(stereo, 0.5, -0.25, out := np.empty(frames, np.float32))
    np.testing.assert_allclose(out, stereo @ [0.5, -0.25], atol=2e-3)
    with pytest.raises(ValueError, match="frames of stereo"):
        samples.mix(stereo, 1, 1, np.empty(frames + 1, np.float32))


@pytest.mark.parametrize("count", [1, 30, 512, 1100])
def test_halve(simd, count):
    rng, reach = np.random.default_rng(count), samples.HALVE_REACH
    x = rng.standard_normal(2 * (count + reach) - 1, np.float32)
    taps, response = rng.standard_normal(samples.HALVE_TAPS, np.float32), np.zeros(2 * reach + 1)
    response[::2], response[reach] = [*taps[::-1], *taps], 0.5
    samples.halve(x, taps, out := np.empty(count, np.float32))
    np.testing.assert_allclose(out, np.convolve(x, response, "valid")[::2], atol=1e-5)
    with pytest.raises(ValueError, match="too few"):
        samples.halve(x[1:], taps, out)


@pytest.mark.parametrize("count", [1, 16, 1001])
def test_moments(simd, count):
    x = 5 + np.random.default_rng(count).standard_normal(count, np.float32)
    exact = x.astype(float)
    assert samples.moments(x) == pytest.approx((x.min(), x.max(), exact.sum(), exact @ exact))
    x[-1] = np.nan
    assert np.isnan(samples.moments(x)[2])
