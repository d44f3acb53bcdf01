"""Turn an Analysis into a lead sheet, once, so that every sheet format agrees."""

from .layout import lay_out
from .sheet import Sheet
from .transform import simplified, transposed

__all__ = ["Sheet", "lay_out", "simplified", "transposed"]
