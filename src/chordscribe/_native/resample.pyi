import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]

TAP_MULTIPLE: int

def mix_int16(block: NDArray[np.int16], weights: _Floats, out: _Floats) -> None: ...
def mix_float(block: _Floats, weights: _Floats, out: _Floats) -> None: ...
def polyphase(
    samples: _Floats, filters: _Floats, position: int, step: int, out: _Floats
) -> None: ...
