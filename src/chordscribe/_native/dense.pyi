import numpy as np
from numpy.typing import NDArray

COLUMNS: int

def dense(
    x: NDArray[np.float32],
    zeros: NDArray[np.float32],
    weights: NDArray[np.float32],
    step: int,
    bias: NDArray[np.float32],
    rectify: bool,
    residual: NDArray[np.float32] | None,
    out: NDArray[np.float32],
) -> None: ...
def gate(x: NDArray[np.float32], out: NDArray[np.float32]) -> None: ...
