from typing import Any

import numpy as np
from numpy.typing import NDArray

HALVE_TAPS: int
HALVE_REACH: int

def mix(stereo: NDArray[Any], left: float, right: float, out: NDArray[np.float32]) -> None: ...
def halve(x: NDArray[np.float32], taps: NDArray[np.float32], out: NDArray[np.float32]) -> None: ...
def moments(x: NDArray[np.float32]) -> tuple[float, float, float, float]: ...
