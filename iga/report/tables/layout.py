"""How configurations stand in a table: by name, or in a sweep by the values of their settings."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from iga.report.data.results import Results
from iga.report.tables.cells import MISSING, texts
from iga.report.tables.table import Column

MOST_SIDE_BY_SIDE = 24


class Layout:
    """The headings of the configurations in a report's tables, and which get a column."""

    def __init__(self, results: Results, foremost: Sequence[str]) -> None:
        """Lay out these results. If not all fit side by side, the first of `foremost` do."""
        self.names, self._instance_names = results.names, results.instance_names
        self._settings = self.names.setting_columns()
        labels = list(results.configurations)
        self.side_by_side: list[str] = labels
        self.cut_notes: list[str] = []
        if len(labels) > MOST_SIDE_BY_SIDE:
            chosen = list(dict.fromkeys(foremost))[:MOST_SIDE_BY_SIDE]
            self.side_by_side = [label for label in labels if label in chosen]
            self.cut_notes.append(
                f"Of {len(labels)} configurations, this shows the baseline and the best. The CSV "
                "file has all."
            )

    def keys(self, labels: Iterable[str]) -> list[Column]:
        """Make the first columns of a table with a line for each label: names, or settings."""
        named = self._settings or {"Configuration": self.names.of}
        return [
            texts(name, [by_label[it] or MISSING for it in labels])
            for name, by_label in named.items()
        ]

    def under(self, label: str, columns: Iterable[Column]) -> list[Column]:
        """Put these columns under the heading of one configuration."""
        values = tuple(by_label[label] or MISSING for by_label in self._settings.values())
        return [replace(column, over=values or (self.names.of[label],)) for column in columns]

    def corner(self, keys: Iterable[Column]) -> list[Column]:
        """Head a table's first columns with the names of the settings that stand over the rest."""
        return [replace(key, over=tuple(self._settings) or ("",)) for key in keys]

    def instances(self, heading: str, instances: Iterable[str]) -> Column:
        """Make a column of the instances' names."""
        return texts(heading, [self._instance_names[it] for it in instances])
