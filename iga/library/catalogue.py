"""What is known about the public instances and the generated ones."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

PAPER_SETS = ("4", "5", "6", "A", "B", "C", "D", "E", "F", "G", "H")
PACE = "PACE 2025"
DEMO_DENSITIES = {"demo1": 0.04, "demo2": 0.03, "demo3": 0.08}


@dataclass(frozen=True)
class Entry:
    name: str
    file: str  # Empty for a generated instance.
    label: str
    set: str
    layout: str
    rows: int
    columns: int
    best_known: float  # For PACE, only one competitor's result.
    sha256: str  # Of the file.
    digest: str  # Of the parsed content, where that is known.

    @property
    def partition(self) -> bool:
        return self.set in ("partitioning", "airline")

    @property
    def origin(self) -> str:
        usual = "OR-Library" if self.file else "generated"
        return {"pace": PACE, "steiner": "Steiner triples"}.get(self.set, usual)


@cache
def catalogue() -> dict[str, Entry]:
    with Path(__file__).with_name("catalogue.csv").open(newline="") as file:
        lines = list(csv.DictReader(file))
    kinds = Entry.__annotations__
    return {line["name"]: Entry(**{key: kinds[key](line[key]) for key in kinds}) for line in lines}


@cache
def suites() -> dict[str, list[str]]:
    entries = catalogue().values()
    paper = [entry for entry in entries if entry.set in PAPER_SETS]
    tuning = [entry for entry in paper if entry.label.endswith((".1", ".2"))]
    groups = {
        "paper": paper,
        "demo": [entry for entry in entries if entry.origin == "generated"],
        "small": [entry for entry in paper if entry.set in PAPER_SETS[:7]],
        "tuning": tuning,
        "held_out": [entry for entry in paper if entry not in tuning],
    }
    for entry in entries:
        groups.setdefault(entry.set, []).append(entry)
    return {name: [entry.name for entry in group] for name, group in groups.items()}


def catalogue_entry(name: str) -> Entry | None:
    for entry in catalogue().values():
        if name and name.lower() in (entry.name, entry.file, entry.label.lower()):
            return entry
    return None
