"""The learned beat tracker's parameters. A cost or a bias is in nats."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class TrackerParameters:
    """Set with GTZAN, SP Cup, JKU and rendered RWC in view, so beat scores on those flatter."""

    # A beat's score.
    beat_bias: float = 2.0  # Lifts the logits, so that a tick of which nothing is known scores 0.
    beat_floor: float = -4.5
    onset_weight: float = 0.3  # Of the plain spectral flux, which places a beat that is in doubt.
    change_weight: float = 12.0  # Of a chord change, as a sign of a beat.
    interval_exponent: float = 1.0  # Scales a beat's score by its interval, so no octave wins.

    # The tempo's score, per second.
    tempo_reach_s: float = 12.0  # Tempo activations are averaged this far to either side.
    chord_beats: float = 3.5  # How long a chord usually lasts,
    chord_beats_weight: float = 0.3  # and the cost of each squared octave from that.
    tapped_bpm: float = 118.0  # Where listeners tap most readily,
    tapped_weight: float = 0.6  # with the same kind of cost.
    cross_rhythm: float = 6.5  # The cost of a tempo at 3:2 or 4:3 to the usual one.

    # Changes of tempo.
    steadiness: float = 35.0  # The cost of a change by a factor of e.
    leap: float = -25.0  # The score of any larger change.
    jitter: float = 0.15  # The cost of a change by one tick.
    metronomic_share: float = 0.65  # Music with this share of its beats in time keeps that tempo,
    stiffness: float = 2.0  # at this cost for each tick of an interval's error,
    free_beats: float = 24.0  # except where it is out of time for so many beats,
    free_end_beats: float = 6.0  # or for so many at either end.

    # The metrical level.
    level_bias: float = 0.4
    level_harmony_weight: float = 0.9  # Of its log odds, against the rhythm network's.
    evenness_weight: float = 4.5
    slow_bpm: float = 70.0  # A band would rather not count slower than this,
    slow_log_odds: float = -1.5  # so these log odds are enough for twice the tempo,
    slow_harmony_weight: float = 3.0  # with so much weight on the harmony network's.
    thirds_weight: float = 2.0  # Of onsets on a beat's thirds, against the compound-time logit.

    # Whether there are beats at all.
    faint: float = 0.07  # The probability under which a beat is only a guess.
    no_pulse: float = 0.08  # The mean probability under which there are none.
