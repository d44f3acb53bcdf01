"""Transition probabilities, counted by training/transitions.py."""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .vocabulary import FULL, Vocabulary

TABLES = Path(__file__).with_name("transitions.json")


@cache
def table(name: str) -> NDArray[np.float64]:
    """`change` is log odds by accent; `chords` log probabilities by minor, root above the tonic
    and kind; `keys` log probabilities by minor, the new tonic above the old, and its minor.
    """
    return np.array(json.loads(TABLES.read_bytes())[name])


def _for_each_key(relative: NDArray[Any]) -> NDArray[np.float64]:
    return np.stack([np.roll(relative, tonic, axis=1) for tonic in range(12)]).reshape(24, -1)


def chords_in_keys(words: Vocabulary) -> NDArray[np.float64]:
    """Keys x states: how much likelier a key makes a chord than keys do on average."""
    counted = table("chords")[..., [FULL.index(kind) for kind in words.kinds]]
    lift = counted - np.log(np.exp(counted).mean(axis=(0, 1)))
    return np.hstack([_for_each_key(lift), np.zeros((24, 1))])


def modulations() -> NDArray[np.float64]:
    """Keys x keys, given that the key changes."""
    return _for_each_key(table("keys"))


def kind_log_shares(words: Vocabulary) -> NDArray[np.float64]:
    return np.log(np.exp(table("chords")).sum(axis=(0, 1)))[[FULL.index(k) for k in words.kinds]]
