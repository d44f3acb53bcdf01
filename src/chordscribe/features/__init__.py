"""Tuning, spectra and chroma."""
