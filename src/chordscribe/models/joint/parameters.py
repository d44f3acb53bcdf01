"""The default model's parameters. training/tune.py scores other values.

The searches add up weighted log probabilities, so a bias or a cost is in nats.
"""

from __future__ import annotations

from dataclasses import dataclass

from ...beats.parameters import TrackerParameters
from ..base import setting
from .vocabulary import VOCABULARIES

_SWITCH = ("on", "off")


@dataclass(frozen=True, kw_only=True)
class Parameters:
    vocabulary: str = setting("full", "The chords to choose from.", tuple(VOCABULARIES))
    bars: str = setting("on", "Search for bars, and expect changes on their strong beats.", _SWITCH)
    keys: str = setting("on", "Favour the chords that suit the key.", _SWITCH)
    bass: str = setting("on", "Search for bass notes other than the root.", _SWITCH)
    repeats: str = setting("on", "Pool the evidence over repeats of a passage.", _SWITCH)

    # The audio branch's share of the logits. It is sharper than the trunk, but the bands that it
    # has heard were synthesised.
    branch_share: float = 0.8
    notes_branch_share: float = 0.45  # Where the spectrum is worked out from notes.
    key_branch_share: float = 0.25  # For beat positions and tempo too.

    # Beats.
    tracker: TrackerParameters = TrackerParameters()
    sure_strength: float = 0.38  # Around fainter beats, a chord may change anywhere.

    # Bars. Weights and biases are per beat.
    harmony_share: float = 0.79  # Of the evidence for a position; the rest is the rhythm network's.
    position_weight: float = 1.2
    downbeat_weight: float = 0.5
    novelty_weight: float = 3.0  # Of the difference in chroma across a bar line,
    most_novelty: float = 0.05  # which is capped: it should settle a doubt, not force an odd bar.
    triple_weight: float = 0.5  # Of chord changes that recur in threes.
    length_weight: float = 0.05
    length_bias: tuple[float, ...] = (-0.3, -0.05, 0.0)  # For bars of 2, 3 and 4 beats.
    compound_length_bias: tuple[float, ...] = (0.0, -0.2, -0.1)
    odd_bar: float = -28.0
    half_bar: float = -21.0
    new_metre: float = -28.0
    sure_bars: float = 0.2  # Under this `metre.bar_confidence`, the bar lines are a guess.

    # Repeats.
    repeat_count: int = 4
    repeat_similarity: float = 0.6  # The cosine under which two passages are not the same music.
    repeat_share: float = 0.75  # What an exact repeat counts for, against the frame itself.
    repeat_doubt_exponent: float = 40.0  # The lower, the sooner a sure frame ignores its repeats.

    # Passes. A loss is how much worse bars fit one set of chords than their own.
    alike_loss: float = 14.0  # Two bars that lose this much say nothing for or against a repeat.
    held_bar_share: float = 0.3  # What a bar with no new chord says for a repeat.
    shortest_pass: float = 6.0  # In bars that agree exactly.
    shortest_transposed_pass: float = 8.0
    tie_loss: float = 7.0  # What it is worth to give one more bar the same chords.
    sure_pass: float = 12.0  # In a shorter repeat it is worth less.
    tie_exponent: float = 0.3  # How that grows with the number of bars.

    # Chords. Weights and biases are per frame.
    chord_weight: float = 0.5
    triad_share: float = 0.5  # A major chord that is unsure of its seventh is still major.
    template_weight: float = 2.5
    bass_weight: float = 0.45
    slash_rarity: float = 0.3
    quality_rarity: float = 0.08  # In doubt, the commoner chord.
    minor_seventh_bias: float = 0.25  # The network hears fewer than people write.
    no_chord_bias: float = -0.3

    # Chord changes.
    change_weight: float = 0.7  # Of the network's probability of a change.
    accent_weight: float = 0.35  # Of the counted odds of a change at that beat position.
    loose_change: float = -0.5  # In place of those odds, where the beat is in doubt.

    # Keys. Weights and biases are per frame.
    key_weight: float = 0.016  # Of the network.
    tonic_weight: float = 0.033  # A key is likelier while its tonic is in the bass.
    profile_weight: float = 0.19
    foreign_note: float = -0.04
    minor_bias: float = 0.046  # Under a fifth of the training songs are in minor.
    minor_opening: float = 7.0  # Once, for the same reason. It matters in a short clip.
    chord_in_key_weight: float = 0.5  # Once for each chord.
    modulation: float = -14.0
