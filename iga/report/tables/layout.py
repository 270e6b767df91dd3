"""How configurations stand in a table: by name, or in a sweep by the values of their settings."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from iga.report.data.results import Results
from iga.report.tables.cells import MISSING, texts
from iga.report.tables.table import Column

MOST_SIDE_BY_SIDE = 24


class Layout:
    def __init__(self, results: Results, foremost: Sequence[str]) -> None:
        """`foremost` has the labels in the order of their claim to a column."""
        self.names, self._instance_names = results.names, results.instance_names
        self._settings = self.names.setting_columns()
        labels, chosen = (
            list(results.configurations),
            list(dict.fromkeys(foremost))[:MOST_SIDE_BY_SIDE],
        )
        is_cut = len(labels) > MOST_SIDE_BY_SIDE
        self.side_by_side: list[str] = [it for it in labels if it in chosen or not is_cut]
        self.cut_notes = [
            f"Of {len(labels)} configurations, this shows the baseline and the best. The CSV file "
            "has all."
        ] * is_cut

    def keys(self, labels: Iterable[str]) -> list[Column]:
        """For a table with a line for each of these."""
        named = self._settings or {"Configuration": self.names.of}
        return [texts(name, [own[it] or MISSING for it in labels]) for name, own in named.items()]

    def under(self, label: str, columns: Iterable[Column]) -> list[Column]:
        """These columns, under the heading of a configuration."""
        values = tuple(own[label] or MISSING for own in self._settings.values())
        return [replace(column, over=values or (self.names.of[label],)) for column in columns]

    def corner(self, keys: Iterable[Column]) -> list[Column]:
        """These keys, under the names of the settings that head the configurations."""
        return [replace(key, over=tuple(self._settings) or ("",)) for key in keys]

    def instances(self, heading: str, instances: Iterable[str]) -> Column:
        return texts(heading, [self._instance_names[it] for it in instances])
