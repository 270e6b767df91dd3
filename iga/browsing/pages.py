"""The Markdown that describes an experiment and a configuration."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

import yaml

from iga.browsing import view
from iga.common.markdown import code_block, escaped, paragraph, plain_dollars
from iga.common.wording import counted
from iga.report.tables.formats import markdown
from iga.store.aggregate import by_instance, runs_frame
from iga.store.children import Records
from iga.store.encoding import reference_metrics
from iga.store.parents import Parent
from iga.store.records import BUDGET, READING, Record

if TYPE_CHECKING:
    from iga.report.page.headline import Headline

_RUNNING = "A study is running, so the ranks are provisional. The findings follow when it ends."
_FIGURES = ("Mean", "Best", "Worst", "Runs", "Failures")


def experiment_page(
    experiment: str, headline: "Headline | None", report: str, room: int, is_running: bool
) -> str:
    """Write an experiment's description for the UI, in Markdown.

    It has the report's main finding, ranking and caveats, and then the text `report`. The page has
    at most `room` characters, if that can be done. While a study `is_running`, there are no
    findings, since its first runs do not even show what kind of study it is.
    """
    # The UI shows only the start of the first line, so the link comes before the answer.
    link = _ranking_link(experiment)
    if headline is None:
        return starting_page(experiment) if is_running else f"{link} No run is recorded."
    first, *further = [_RUNNING] if is_running else [*headline.answer, *headline.remarks]
    table, caveats = headline.table, headline.caveats
    warnings = [f"**Warning:** {escaped(it)}" for it in caveats.warnings]
    notes = list(map(paragraph, [*table.notes, *caveats.notes]))
    rows = markdown(replace(table, notes=[])).splitlines()
    rows[0] = _heading_row({it.heading: it.cells for it in table.every_column})

    def page(ending: list[str], count: int) -> str:
        parts = [f"{link} {escaped(first)}", *map(paragraph, further)]
        if count:
            parts.append("\n".join(rows[: 2 + count]))
        if count < table.n_lines:
            parts.append(f"The report has all {table.n_lines} lines.")
        return plain_dollars("\n\n".join([*parts, *ending, report]))

    for ending in ([*warnings, *notes], warnings):
        if text := _longest(partial(page, ending), table.n_lines, room, least=3):
            return text
    rest = f"The report has the ranking, and its warnings.\n\n{report}"
    return plain_dollars(f"{link} {escaped(first)}\n\n{rest}")


def configuration_page(
    experiment: str, parent: Parent, records: Records, repeating: str, room: int
) -> str:
    """Describe a configuration: its command, its instances and its settings.

    `repeating` is the text that says how to repeat it. The page has at most `room` characters, if
    that can be done. The list of instances is shortened first.
    """
    opening = f"[Back to the ranking]({view.link(experiment)})."
    settings = "**Settings**\n\n" + code_block(_as_yaml(parent.configuration.settings), "yaml")
    if not records:
        return f"{opening} {_why_no_runs(experiment, parent)}\n\n{settings}"
    rows = _instance_rows(experiment, records)
    names = [record.instance.name for record in records.values()]

    def page(command: str, shown_settings: str, count: int) -> str:
        table = [
            "**Instances**, worst first. Each links to its worst run. The figures are "
            "deviations in %: the mean of the seeds, the best and the worst.\n",
            _heading_row({"Instance": names} | dict.fromkeys(_FIGURES, ())),
            "|---|--:|--:|--:|--:|--:|",
            *rows[:count],
        ]
        if count < len(rows):
            table.append(f"\nAnd {counted(len(rows) - count, 'other')}.")
        return "\n\n".join(
            [f"{opening} {command}", plain_dollars("\n".join(table)), shown_settings]
        )

    no_settings = "The settings are too long to show here: see the parameters."
    no_command = "The command is too long to show here: each run has its own."
    choices = product([repeating, no_command], [settings, no_settings])
    texts = (_longest(partial(page, *choice), len(rows), room, least=1) for choice in choices)
    return next(filter(None, texts), opening)


def _why_no_runs(experiment: str, parent: Parent) -> str:
    if parent.is_under_way:
        return "The ranking shows how far it is. Its results will follow here."
    if not parent.finished:
        return "It was stopped before any run was recorded."
    return f"Its runs were deleted. {_how_to_restore(experiment, parent)}"


def deleted_runs_note(experiment: str, parent: Parent) -> str:
    """Say, for an experiment's description, that a configuration's runs are deleted."""
    label = plain_dollars(escaped(parent.configuration.label()[:100]))
    return f"The runs of {label} were deleted. {_how_to_restore(experiment, parent)}"


def _how_to_restore(experiment: str, parent: Parent) -> str:
    deleted = view.deleted_runs_link(experiment, parent.stored.id)
    return (
        "Restoring a configuration does not restore them. To get them back, "
        f"[open its deleted runs]({deleted}), select them all and click Restore."
    )


def starting_page(experiment: str) -> str:
    """Write the description of an experiment whose first study has just begun."""
    return f"{_ranking_link(experiment)} It shows how far each configuration is."


def _ranking_link(experiment: str) -> str:
    return f"[Open the ranking]({view.link(experiment)})."


def _longest(page: Callable[[int], str], lines: int, room: int, least: int) -> str:
    """Return the longest page that fits into `room` characters.

    `page` writes it with a given number of table lines, up to `lines`. The text is empty if not
    even `least` lines fit.
    """
    counts = range(min(lines, room // 10), min(lines, least) - 1, -1)
    return next((text for text in map(page, counts) if len(text) <= room), "")


def _heading_row(columns: Mapping[str, Sequence[str]]) -> str:
    """Write a table's headings, each wider than its cells, as the UI leaves no room between."""
    row = "|"
    for heading, cells in columns.items():
        missing = min(max(map(len, [heading, *cells])) - len(heading), 40)
        row += f" {escaped(heading)}{'&emsp;' * (1 + missing * 2 // 3)} |"
    return row


def _instance_rows(experiment: str, records: Records) -> list[str]:
    """Write a table row for each instance, worst first, with a link to its worst run."""

    def badness(record: Record) -> tuple[float, int]:
        return record.figures.get("cost", math.inf), -record.seed

    worst = {it.instance.name: it for it in sorted(records.values(), key=badness)}
    table = by_instance(runs_frame(records.values()).assign(label="")).sort_values(
        ["failures", "mean_deviation_pct", "instance"],
        ascending=[False, False, True],
        na_position="first",
    )
    return [
        f"|[{escaped(it['instance'])}]({view.run_link(experiment, worst[it['instance']].run_id)})"
        f"|{_percent(it['mean_deviation_pct'])}|{_percent(it['deviation_pct'])}"
        f"|{_percent(reference_metrics(worst[it['instance']]).get('deviation_pct', math.nan))}"
        f"|{it['runs']}|{it['failures']}|"
        for it in table.to_dict("records")
    ]


def _percent(value: float) -> str:
    return "\N{EN DASH}" if math.isnan(value) else f"{value:.2f}"


def _as_yaml(settings: Mapping[str, Any]) -> str:
    """Write dotted settings as nested YAML, as `iga run --cfg job` prints them."""
    tree: dict[str, Any] = {}
    for name, value in settings.items():
        block, path = tree, (name if name in (*BUDGET, READING) else f"variant.{name}").split(".")
        while len(path) > 1 and isinstance(block.setdefault(path[0], {}), dict):
            block = block[path.pop(0)]
        block[".".join(path)] = {} if value == {} else value
    return yaml.dump(tree, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100)


class _Dumper(yaml.SafeDumper):
    """A YAML writer that puts a list on one line, as the variants' files do."""

    def represent_sequence(self, tag: str, sequence: Any, flow_style: bool | None = None) -> Any:
        return super().represent_sequence(tag, sequence, flow_style=True)

    def ignore_aliases(self, data: object) -> bool:
        return True
