import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]

ATOM_LANES: int
ATOM_FRAMES: int

def range_medians(
    values: _Floats, ranges: NDArray[np.int64], out: _Floats, scratch: _Floats
) -> None: ...
def atom_magnitudes(samples: _Floats, hop: int, atom: _Floats, out: _Floats) -> None: ...
def note_peaks(spectra: _Floats, reach: int, lowest_bin: float, out: _Floats) -> None: ...
def claim_partials(
    peaks: _Floats,
    semitones: NDArray[np.int64],
    limits: _Floats,
    voices: int,
    out: _Floats,
    scratch: _Floats,
) -> None: ...
