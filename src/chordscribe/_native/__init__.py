"""Cython wrappers of the C kernels in csrc/. Callers check their arguments first."""
