import numpy as np
from numpy.typing import NDArray

BLOCK: int
HISTORY: int

def search(
    beat: NDArray[np.float32],
    shortest: int,
    gain: NDArray[np.float32],
    tempo: NDArray[np.float32],
    change: NDArray[np.float32],
    reach: int,
    leap: float,
    work: NDArray[np.float32],
    back: NDArray[np.uint8],
    chosen: NDArray[np.uint8],
) -> None: ...
