import numpy as np
from numpy.typing import NDArray

LANES: int
MOST_PHASES: int

def search(
    chord: NDArray[np.float32],
    key: NDArray[np.float32],
    hold: NDArray[np.float32],
    begin: NDArray[np.float32],
    modulate: NDArray[np.float32],
    prior: NDArray[np.float32],
    scores: NDArray[np.float32],
    tokens: NDArray[np.int32],
    ends: NDArray[np.int32],
    origins: NDArray[np.uint16],
    path: NDArray[np.int32],
) -> None: ...
