"""Tables 2 and 3 in the shapes that the paper prints, and their companions in the same shapes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from iga.library.catalogue import DEMO_DENSITIES, suites
from iga.library.published import LADDER, QUOTED, TITLES, published_instances
from iga.report.analysis.statistics import MARGIN
from iga.report.data.results import Results
from iga.report.paper.reproduction import PUBLISHED_SEEDS, agrees, seed_counts
from iga.report.paper.tables import (
    COST,
    DEVIATION,
    TIME,
    by_instance_frame,
    by_set_frame,
    instances_in_order,
)
from iga.report.tables import cells
from iga.report.tables.bold import competing
from iga.report.tables.formats import flat
from iga.report.tables.instances import reference_column, seeds_of
from iga.report.tables.layout import Layout
from iga.report.tables.table import Column, Table

PUBLISHED, MEASURED = "published", "measured"
_IGA = LADDER["iga"]
_OF_TABLE_3 = (*QUOTED, LADDER["basic"], _IGA)
_AS_PRINTED = (LADDER["new_cost"], LADDER["four_criteria"])
_BY_SET = "Dev.: deviation in %. Overall: the mean of the sets."
_ODD_DEVIATIONS = (
    "New Cost and 4 Criteria are as printed, although some of their deviations (sets A, E and F) "
    "cannot come from whole best-of-ten costs."
)
_APART = f"A star: more than {MARGIN} points from the published figure."
_UNFAIR = "The published figures are the best of ten, so the two cannot be set against each other."
_ODD_TIMES = "Measured times are of whole runs; published ones may be until the best cover."


class PaperTables:
    """The paper's Tables 2 and 3 and their companions, by the names of their files.

    A method is called by its title here, as in the frames of `iga.table2` and `iga.table3`.
    """

    def __init__(self, results: Results, layout: Layout) -> None:
        self._results, self._runs, self._layout = results, results.runs, layout
        self._labels = {title: label for label, title in results.titles.items()}
        self._others = [
            title
            for title, label in self._labels.items()
            if title not in TITLES.values() and label in layout.side_by_side
        ]

    def __iter__(self) -> Iterator[tuple[str, Table]]:
        by_set, by_instance = by_set_frame(self._results), by_instance_frame(self._results)
        sets = [cells.texts("Set", by_set.index)]
        yield from self._shaped(2, by_set, list(TITLES.values()), sets, [_BY_SET])
        if compared := _with_both(by_set):
            yield "table2_compared", self._compared(by_set, compared, sets)
        facts, notes = self._facts(by_instance)
        yield from self._shaped(3, by_instance, _OF_TABLE_3, facts, ["Sol: a cost.", *notes])
        if compared := _with_both(by_instance):
            keys = [facts[0], facts[-1]]
            yield "table3_compared", self._costs_compared(by_instance, compared, keys, notes)

    def _shaped(
        self,
        number: int,
        frame: pd.DataFrame,
        printed: Sequence[str],
        keys: list[Column],
        notes: list[str],
    ) -> Iterator[tuple[str, Table]]:
        """Make one table in the paper's shape, and another for any further methods."""
        table = partial(self._table, frame, DEVIATION if number == 2 else COST, notes)
        title = f"Table {number}: results by {'set' if number == 2 else 'problem'}"
        present = [method for method in printed if method in frame]
        # With none of the paper's methods, and nothing published, the table has what there is.
        methods = present or [
            it for it, label in self._labels.items() if label in self._layout.side_by_side
        ]
        yield f"table{number}", replace(table(title, keys, [], methods), frame=flat(frame))
        if present and self._others:
            repeated = [_IGA] if _IGA in frame else []
            few_keys = keys[:1] + keys[1:][-1:]
            yield (
                f"table{number}_others",
                table(f"{title}, of further methods", few_keys, repeated, self._others),
            )

    def _table(
        self,
        frame: pd.DataFrame,
        figure: str,
        notes: list[str],
        title: str,
        keys: list[Column],
        repeated: list[str],
        methods: list[str],
    ) -> Table:
        """Make a table with a pair of columns for each method.

        The `repeated` methods stand in every piece, if the table must be cut.
        """
        origins = {it: MEASURED if it in self._labels else PUBLISHED for it in repeated + methods}
        is_mixed = PUBLISHED in origins.values()
        by_settings = not is_mixed and any(it not in TITLES.values() for it in origins)
        names, columns = self._layout.names.by_title(), {}
        for method, origin in origins.items():
            pair = _figures(frame[method][origin], figure, origin)
            over = (names[method], origin) if is_mixed else (names[method],)
            columns[method] = (
                self._layout.under(self._labels[method], pair)
                if by_settings
                else [replace(column, over=over) for column in pair]
            )
        keys = self._layout.corner(keys) if by_settings else keys
        time_note = "Time: DECstation 5000/240 seconds."
        said = [" ".join([*notes, time_note]), *self._origin_notes(origins, by_settings)]
        if methods == self._others:
            said += self._layout.cut_notes
        return Table(
            title,
            keys + [column for method in repeated for column in columns[method]],
            [column for method in methods for column in columns[method]],
            flat(frame[list(origins)]),
            said,
            {len(frame) - 1} if figure == DEVIATION else (),
            [self._labels[method] for method in origins if method in self._labels],
            list(self._methods(origins)),
        )

    def _compared(self, frame: pd.DataFrame, methods: list[str], keys: list[Column]) -> Table:
        """Tabulate each method's published deviation beside the measured one."""
        labels = [self._labels[method] for method in methods]
        is_fair = (
            seed_counts(self._results, labels).loc[lambda it: it > 0] == PUBLISHED_SEEDS
        ).all()
        columns = []
        for method in methods:
            published, measured = (frame[method, it, DEVIATION] for it in (PUBLISHED, MEASURED))
            pair = [cells.hundredths("Pub.", published), cells.hundredths("Meas.", measured)]
            if is_fair:
                pair[1] = _marked(pair[1], published, measured)
            columns += [replace(it, over=(method,), contest=it.heading) for it in pair]
        notes = [
            "Deviation in %, as published (Aickelin, 2002) and as measured here: the best of "
            f"{self._seeds_of(methods)}. Overall: the mean of the sets.",
            _APART if is_fair else _UNFAIR,
            *self._scope_notes(methods),
        ]
        told = [_ODD_DEVIATIONS] if any(method in _AS_PRINTED for method in methods) else []
        deviations = frame[methods].loc[:, lambda own: own.columns.get_level_values(2) == DEVIATION]
        title = "Table 2: published beside measured"
        return Table(title, keys, columns, flat(deviations), notes, {len(frame) - 1}, labels, told)

    def _costs_compared(
        self, frame: pd.DataFrame, methods: list[str], keys: list[Column], notes: list[str]
    ) -> Table:
        """Tabulate each method's published cost on each instance beside the measured one."""
        columns = [
            replace(
                cells.exact(heading, frame[method, origin, COST]), over=(method,), contest=origin
            )
            for method in methods
            for heading, origin in (("Pub.", PUBLISHED), ("Meas.", MEASURED))
        ]
        seeds = self._seeds_of(methods)
        said = [
            f"The cost as published (Aickelin, 2002), and as measured here: the best of {seeds}.",
            *notes,
            *self._scope_notes(methods),
        ]
        if seeds != f"{PUBLISHED_SEEDS} seeds":
            said.insert(1, _UNFAIR)
        costs = frame[methods].xs(COST, axis=1, level=2, drop_level=False)
        title, labels = "Table 3: published beside measured", [self._labels[it] for it in methods]
        return Table(title, keys, columns, flat(costs), said, labels=labels)

    def _facts(self, frame: pd.DataFrame) -> tuple[list[Column], list[str]]:
        """Make the first columns of Table 3, which describe the instances, and their notes."""
        facts = instances_in_order(self._runs)
        printed = published_instances().drop_duplicates("instance").set_index("instance")
        densities = facts["instance"].map(printed["density_pct"]).astype(float)
        densities = densities.fillna(100 * facts["set"].map(DEMO_DENSITIES).astype(float))
        sizes = zip(frame["rows"], frame["columns"], strict=True)
        reference, notes = reference_column(
            frame["reference", "", "cost"], frame["reference", "", "kind"]
        )
        if facts["instance"].isin(printed.index).all():
            reference = replace(reference, heading="Optimum")
            notes = ["Optimum is the best-known cost where none is proven, as in the paper."]
        columns = [
            self._layout.instances("Problem", facts["instance"]),
            cells.texts("Size", (f"{rows}\N{MULTIPLICATION SIGN}{width}" for rows, width in sizes)),
        ]
        if densities.notna().any():
            columns.append(cells.numbers("Density", densities, "{:g}%".format))
        return [*columns, reference], notes

    def _origin_notes(self, origins: dict[str, str], by_settings: bool) -> Iterator[str]:
        """Say which of a table's figures are measured, and which are published."""
        measured = [method for method, origin in origins.items() if origin == MEASURED]
        if measured:
            what = (
                "All figures are measured here"
                if len(measured) == len(origins)
                else "Measured here"
            )
            yield f"{what}: the best cost of {self._seeds_of(measured)}, and the mean time."
        if len(measured) < len(origins):
            yield "Published: as in Aickelin (2002), for the same instances."
        yield from self._scope_notes([] if by_settings else measured)

    def _seeds_of(self, methods: list[str]) -> str:
        return seeds_of(self._results, [self._labels[method] for method in methods])

    def _scope_notes(self, measured: list[str]) -> Iterator[str]:
        """Say which configurations and instances stand for those of the paper."""
        for method in (it for it in measured if it in TITLES.values()):
            if (name := self._layout.names.of[self._labels[method]]) != method:
                yield f"{method} is {name}."
        paper = suites()["paper"]
        if 0 < (count := self._runs["instance"].drop_duplicates().isin(paper).sum()) < len(paper):
            yield f"The table has {count} of the paper's {len(paper)} instances."

    def _methods(self, origins: dict[str, str]) -> Iterator[str]:
        """Tell how a table's measured times were converted, and what is odd in the published."""
        if MEASURED in origins.values():
            factor = self._runs["decstation_factor"].median()
            yield (
                f"Measured DECstation seconds are CPU seconds times {factor:,.0f}, which rests on "
                "an assumed speed of that machine (by default 5.3 Mflop/s in LINPACK)."
            )
        if len(set(origins.values())) > 1:
            yield _ODD_TIMES
        if any(origins.get(method) == PUBLISHED for method in _AS_PRINTED):
            yield _ODD_DEVIATIONS


def _marked(column: Column, published: pd.Series, measured: pd.Series) -> Column:
    """Put a star before each measured figure that does not agree with the published one."""
    texts = [
        text if pd.isna(theirs + ours) or agrees(theirs, ours) else f"*{text}"
        for text, theirs, ours in zip(column.cells, published, measured, strict=True)
    ]
    return replace(column, cells=texts)


def _with_both(frame: pd.DataFrame) -> list[str]:
    """List the methods of which a frame has both published and measured figures."""
    pairs = {name[:2] for name in frame.columns}
    return [it for it in TITLES.values() if {(it, PUBLISHED), (it, MEASURED)} <= pairs]


def _figures(figures: pd.DataFrame, figure: str, origin: str) -> list[Column]:
    """Make one method's two columns, with as many decimals as the paper has.

    For bold type, they compete with those of the same `origin`: published, or measured.
    """
    if figure == COST:
        return [
            competing(cells.exact("Sol", figures[COST]), origin),
            cells.numbers("Time", figures[TIME], partial(cells.rounded_seconds, decimals=0)),
        ]
    times = cells.numbers(
        "Time", figures[TIME], lambda it: cells.rounded_seconds(it, int(it < 99.95))
    )
    return [competing(cells.hundredths("Dev.", figures[DEVIATION]), origin), times]
