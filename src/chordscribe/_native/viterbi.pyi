import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float32]

class Search:
    def __init__(
        self,
        position_moves: _Floats,
        key_moves: _Floats,
        chord_moves: _Floats | None,
        leave: _Floats,
        affinity: _Floats,
    ) -> None: ...
    def forward(
        self, chord_scores: _Floats, context_scores: _Floats, lattice: _Floats, scratch: _Floats
    ) -> float: ...
    def backtrack(
        self, chord_scores: _Floats, lattice: _Floats, path: NDArray[np.int32]
    ) -> None: ...
