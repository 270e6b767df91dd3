"""iga list"""

import json
import shlex
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from iga.cli import parser_for
from iga.common.wording import listed

if TYPE_CHECKING:
    from iga.report.data.inventory import Holding

_EXAMPLES = """iga list
iga list --experiment paper
iga list --experiment paper --json"""


def main(arguments: Sequence[str]) -> int:
    parser = parser_for("list", _EXAMPLES)
    parser.add_argument("--experiment", metavar="NAME", help="list its configurations")
    parser.add_argument(
        "--json", action="store_true", help="print JSON, with every instance and seed"
    )
    options = parser.parse_args(arguments)
    from iga.report.data.inventory import holdings
    from iga.store.experiment import Experiment
    from iga.store.location import Location
    from iga.store.store import Store

    store = Store(Location.of())
    name = store.experiment_named(options.experiment)[0]
    if options.experiment is not None:
        own = holdings(Experiment.open(store, name))
        print(json.dumps([it._asdict() for it in own], indent=1) if options.json else as_text(own))
        return 0
    lines = [_line(name, holdings(Experiment.open(store, name))) for name in store.experiments()]
    lines = [line for line in lines if line["configurations"]] or lines
    if options.json:
        print(json.dumps(lines, indent=1))
    else:
        print(_table(lines))
        print(
            "\nThe newest is first. For its configurations: iga list --experiment",
            shlex.quote(name),
        )
    return 0


def as_text(holdings: Sequence["Holding"]) -> str:
    lines = [
        {
            "configuration": each.label,
            "instances": listed(each.instances, 2),
            "seeds": _ranges(each.seeds),
            **{name: getattr(each, name) for name in ("runs", "failed", "unsolved", "last_asked")},
        }
        for each in holdings
    ]
    if any(each.tags or each.note for each in holdings):
        for line, each in zip(lines, holdings, strict=True):
            words = [*map("=".join, each.tags.items()), *each.note.split()]
            line["tags and note"] = " ".join(words)[:80]
    return _table(lines) if lines else "It has no configurations."


def _line(name: str, holdings: Sequence["Holding"]) -> dict[str, Any]:
    return {
        "experiment": name,
        "configurations": len(holdings),
        "instances": len({instance for each in holdings for instance in each.instances}),
        "seeds": len({seed for each in holdings for seed in each.seeds}),
        "runs": sum(each.runs for each in holdings),
        "failed": sum(each.failed for each in holdings),
        "last_asked": max((each.last_asked for each in holdings), default=None),
    }


def _table(lines: Sequence[dict[str, Any]]) -> str:
    columns = []
    for name, first in lines[0].items():
        cells = [str(line[name] if line[name] is not None else "") for line in lines]
        cells = [cell[:16].replace("T", " ") for cell in cells] if name == "last_asked" else cells
        cells.insert(0, name.replace("_", " "))
        pad, width = str.rjust if isinstance(first, int) else str.ljust, max(map(len, cells))
        columns.append([pad(cell, width) for cell in cells])
    return "\n".join("  ".join(cells).rstrip() for cells in zip(*columns, strict=True))


def _ranges(seeds: Sequence[int]) -> str:
    is_range = len(seeds) > 2 and seeds[-1] - seeds[0] == len(seeds) - 1
    return f"{seeds[0]} to {seeds[-1]}" if is_range else listed(map(str, seeds), 4)
