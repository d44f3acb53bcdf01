import pytest


@pytest.fixture(params=["portable", "avx2", "widest"])
def simd(request, monkeypatch):
    """Runs a test once for each instruction set that the kernels can choose."""
    monkeypatch.setenv("CHORDSCRIBE_SIMD", request.param)
    return request.param
