"""An evaluation as tables to read, or as JSON or CSV."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Mapping, Sequence

from rich.cells import cell_len

from ..batch.summary import inert
from ..evaluation import Evaluation
from ..evaluation.pairing import Pairing

OVERALL = "overall"
CONFUSIONS_SHOWN = 10

# For each table, the heading of each measure.
TABLES = {
    "Chords": {
        "root": "root",
        "majmin": "maj/min",
        "majmin_inv": "+bass",
        "sevenths": "sevenths",
        "sevenths_inv": "+bass",
        "segmentation": "segmentation",
        "hamming": "H",
    },
    "Beats": {"beat_precision": "precision", "beat_recall": "recall", "beat_f": "F"},
    "Downbeats": {
        "downbeat_precision": "precision",
        "downbeat_recall": "recall",
        "downbeat_f": "F",
    },
    "Keys": {"key_mirex": "MIREX", "key_local": "local"},
    "Sections": {
        "boundary_precision": "boundary P",
        "boundary_recall": "R",
        "boundary_f": "F",
        "pairwise_precision": "pairwise P",
        "pairwise_recall": "R",
        "pairwise_f": "F",
    },
}


def as_tables(names: Sequence[str], result: Evaluation) -> str:
    """A table of percentages for each kind of label that was scored, then the confusions."""
    tables = []
    for title, headings in TABLES.items():
        rows = [
            [name, *(f"{100 * scores[m]:.1f}" if m in scores else "-" for m in headings)]
            for name, scores in _rows(names, result)
            if scores.keys() & headings.keys()
        ]
        if rows:
            tables.append(_aligned([[f"{title} (%)", *headings.values()], *rows]))
    confusions = [
        [f"{truth} taken for {guess}", f"{seconds:.1f}"]
        for (truth, guess), seconds in result.confusions.most_common(CONFUSIONS_SHOWN)
    ]
    if confusions:
        tables.append(_aligned([["Commonest confusions", "seconds"], *confusions]))
    return "\n".join(tables)


def as_json(names: Sequence[str], result: Evaluation, pairing: Pairing) -> str:
    document = {
        "files": {
            name: _rounded(scores) for name, scores in zip(names, result.pieces, strict=True)
        },
        OVERALL: _rounded(result.overall),
        "confusions": [
            {"reference": truth, "estimate": guess, "seconds": round(seconds, 3)}
            for (truth, guess), seconds in result.confusions.most_common(CONFUSIONS_SHOWN)
        ],
        "unpaired": {"references": pairing.lone_references, "estimates": pairing.lone_estimates},
    }
    return json.dumps(document, indent=2) + "\n"


def as_csv(names: Sequence[str], result: Evaluation) -> str:
    """A row for each piece and a last one for all, with the same columns whatever was scored."""
    text = io.StringIO()
    measures = [measure for headings in TABLES.values() for measure in headings]
    table = csv.DictWriter(text, ["name", *measures], lineterminator="\n")
    table.writeheader()
    table.writerows({"name": inert(n), **_rounded(scores)} for n, scores in _rows(names, result))
    return text.getvalue()


def _rows(names: Sequence[str], result: Evaluation) -> list[tuple[str, dict[str, float]]]:
    return [*zip(names, result.pieces, strict=True), (OVERALL, result.overall)]


def _rounded(scores: Mapping[str, float]) -> dict[str, float]:
    return {measure: round(value, 6) for measure, value in scores.items()}


def _aligned(rows: list[list[str]]) -> str:
    """The first column to the left and the rest to the right, never cut to fit a terminal."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    return "".join(
        name
        + " " * (widths[0] - cell_len(name))
        + "".join(cell.rjust(width + 2) for cell, width in zip(cells, widths[1:], strict=True))
        + "\n"
        for name, *cells in rows
    )
