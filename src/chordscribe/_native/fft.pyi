import numpy as np
from numpy.typing import NDArray

LANES: int

def spectra(
    samples: NDArray[np.float32],
    hop: int,
    window: NDArray[np.float32],
    twiddles: NDArray[np.float32],
    floor: float,
    work: NDArray[np.float32],
    out: NDArray[np.float32],
    first: NDArray[np.int32] | None = ...,
    offset: NDArray[np.int32] | None = ...,
    weights: NDArray[np.float32] | None = ...,
) -> None: ...
