import numpy as np
from numpy.typing import NDArray

def nnls(
    spectra: NDArray[np.float32],
    smoothing: NDArray[np.float32],
    profiles: NDArray[np.float32],
    gram: NDArray[np.float32],
    sweeps: int,
    notes: NDArray[np.float32],
) -> None: ...
