"""Onsets, beat trackers and pooling over beats."""
