"""The one model behind every report: runs, their configurations, and which are compared."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from iga.common import checks
from iga.common.errors import InputError
from iga.report.data import shared
from iga.report.data.configurations import configurations_in
from iga.report.data.design import design
from iga.report.data.kinds import Kind, is_grid, is_reproduction, single_changes
from iga.report.naming.ablation import AblationNames
from iga.report.naming.labels import Labelled
from iga.report.naming.names import Names, label_aliases, the_one
from iga.report.naming.titles import has_papers_variants, instance_names, titles


@dataclass(frozen=True, eq=False)
class Results:
    """Some runs with their typed configurations. What follows from them is worked out once.

    Attributes
    ----------
    runs
        A row for each run, as from `iga.load_runs`.
    configurations
        The configuration of each label, in the order of the runs.
    chosen_baseline
        The label that the user wants the others compared with, if any.
    """

    runs: pd.DataFrame
    configurations: dict[str, Labelled]
    chosen_baseline: str | None = None

    @staticmethod
    def of(runs: pd.DataFrame) -> "Results":
        """Build the results of a frame of runs, which the user may have filtered or relabelled."""
        return Results(runs, configurations_in(runs))

    def narrowed(self, runs: pd.DataFrame) -> "Results":
        """Give the results of other rows of these configurations, such as a filter leaves."""
        return Results(runs, {it: self.configurations[it] for it in runs["label"].unique()})

    def with_baseline(self, name: str | None) -> "Results":
        """Choose the baseline by its label or by a shorter name. None keeps the default."""
        if name is None:
            return self
        if name in self.configurations:
            return replace(self, chosen_baseline=name)
        if name not in self.aliases:
            checks.one_of("the baseline", name, list(self.configurations))
        return replace(self, chosen_baseline=the_one(name, self.aliases[name]))

    def renamed(self, new_labels: Mapping[str, str], has_maths: bool) -> "Results":
        """Give some configurations the user's labels. The baseline stays the same configuration."""
        if new_labels.keys().isdisjoint(self.configurations):
            return self
        configurations = {}
        for old, labelled in self.configurations.items():
            if old in new_labels:
                labelled = labelled.renamed(new_labels[old], has_maths)
            configurations[labelled.label] = labelled
        if len(configurations) < len(self.configurations):
            raise InputError("two configurations would have the same name")
        runs = self.runs.assign(label=[new_labels.get(it, it) for it in self.runs["label"]])
        return Results(runs, configurations, new_labels.get(self.baseline, self.baseline))

    @cached_property
    def baseline(self) -> str:
        """The label that the others are compared with: the user's choice, iga, or the first."""
        if self.chosen_baseline is not None:
            return self.chosen_baseline
        compared = list(self.compared["label"].unique())
        current = [it for it in compared if self.configurations[it].is_current] or compared
        usual = [label for label in self._aliases_of_labels.get("iga", ()) if label in current]
        return str(usual[-1] if usual else current[0])

    @cached_property
    def current(self) -> list[str]:
        """The labels whose runs a comparison waits for: those of today's code, or else all."""
        current = [label for label, each in self.configurations.items() if each.is_current]
        return current or list(self.configurations)

    @cached_property
    def groups(self) -> list[pd.DataFrame]:
        """The sets of configurations that can be compared, each as the runs that they share."""
        return shared.groups(self.runs, self.current)

    @property
    def is_comparison(self) -> bool:
        """False if there are several configurations, and no two share a run."""
        return len(self.groups) == 1 or self.groups[0]["label"].nunique() > 1

    @property
    def compared(self) -> pd.DataFrame:
        """The runs of the largest group; or all runs, if no two configurations share any."""
        return self.groups[0] if self.is_comparison else self.runs

    @cached_property
    def same_seeds(self) -> pd.DataFrame:
        """The runs for a table by instance: on each, the seeds that all who ran it have."""
        return shared.same_seeds(self.runs, self.current)

    @cached_property
    def design(self) -> pd.DataFrame:
        """Each current configuration's value of each setting that the sweep varies."""
        varied = self.runs["varied"].iloc[0] if "varied" in self.runs else ()
        return design(self.configurations.values(), varied)

    @cached_property
    def changes(self) -> dict[str, str]:
        """In an ablation, the one setting that each label changes. In other studies, nothing."""
        is_compared = self.design.index.isin(self.groups[0]["label"].unique())
        return single_changes(self.design, self.baseline) if is_compared.all() else {}

    @cached_property
    def kind(self) -> Kind:
        if self.changes:
            return Kind.ABLATION
        if is_grid(self.design[self.design.index.isin(self.groups[0]["label"].unique())]):
            return Kind.GRID
        if is_reproduction(self.configurations.values(), self.runs):
            return Kind.REPRODUCTION
        return Kind.COMPARISON

    @cached_property
    def has_papers_variants(self) -> bool:
        return has_papers_variants(self.configurations.values())

    @cached_property
    def names(self) -> Names:
        if self.changes:
            return AblationNames(self.configurations.values(), self.baseline, self.changes)
        return Names(self.configurations.values())

    @cached_property
    def titles(self) -> dict[str, str]:
        """Each label's heading in the paper's Tables 2 and 3."""
        return titles(self.configurations.values())

    @cached_property
    def aliases(self) -> dict[str, list[str]]:
        """The labels that fit each name which a user may give."""
        return {name: [label] for label, name in self.names.of.items()} | self._aliases_of_labels

    @cached_property
    def _aliases_of_labels(self) -> dict[str, list[str]]:
        """The aliases that hold whatever the baseline is, and by which it is found."""
        return label_aliases(self.configurations.values(), Names(self.configurations.values()))

    @cached_property
    def instance_names(self) -> dict[str, str]:
        return instance_names(self.runs, self.has_papers_variants)
