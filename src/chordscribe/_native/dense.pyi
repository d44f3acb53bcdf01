import numpy as np
from numpy.typing import NDArray

COLUMNS: int
WINOGRAD_GROUPS: int
CIRCLE_INPUTS: int
CIRCLE_OUTPUTS: int
CIRCLE_SCRATCH: int

def dense(
    x: NDArray[np.float32],
    zeros: NDArray[np.float32],
    weights: NDArray[np.float32],
    step: int,
    bias: NDArray[np.float32],
    relu: bool,
    residual: NDArray[np.float32] | None,
    out: NDArray[np.float32],
    scratch: NDArray[np.float32] | None = None,
) -> None: ...
def circular_block(
    x: NDArray[np.float32],
    zeros: NDArray[np.float32],
    narrow: tuple[NDArray[np.float32], NDArray[np.float32]],
    basis: NDArray[np.float32],
    circle: tuple[NDArray[np.float32], NDArray[np.float32]],
    widen: tuple[NDArray[np.float32], NDArray[np.float32]],
    scratch: NDArray[np.float32],
) -> None: ...
