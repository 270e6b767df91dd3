"""What was last said about each instance of an experiment. It holds for all its runs."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

from iga.store.records import LOWER_BOUND, InstanceInfo

_PREFIX = "iga.instance."
_INSTANCE = "subject"  # The name under which that field is stored.


@dataclass(frozen=True)
class Statement:
    """Paths are as `Location.portable` gives them. Each is empty if there is no such file."""

    instance: InstanceInfo
    source: str  # As the user wrote it.
    file: str
    table: str  # Of best-known costs.
    headings: str = ""  # As `--headings` takes them, by which the file can be read again.
    format: str | None = None  # Likewise. Empty if it was not given, and None before format 4.
    transpose: bool = False


def statements_from(tags: Mapping[str, str]) -> dict[str, Statement]:
    """By the instance's key, from an experiment's tags."""
    found = [json.loads(text) for tag, text in sorted(tags.items()) if tag.startswith(_PREFIX)]
    statements = [Statement(InstanceInfo(**each.pop(_INSTANCE)), **each) for each in found]
    return {statement.instance.key: statement for statement in statements}


def changed_tags(known: Mapping[str, Statement], new: list[Statement]) -> dict[str, str]:
    """The experiment's tags that these statements add or change."""
    files = {statement.file for statement in new}
    # A table's line for a file that was edited speaks of the new content only.
    after = {
        key: replace(old, table="") if old.file and old.file in files else old
        for key, old in known.items()
    }
    for statement in new:
        key = statement.instance.key
        if key in known and not supersedes(statement.instance, known[key].instance):
            kept = known[key]
            statement = replace(
                statement, instance=kept.instance, table=statement.table or kept.table
            )
        after[key] = statement
    return {
        _PREFIX + key: _encoded(statement)
        for key, statement in after.items()
        if statement != known.get(key)
    }


def _encoded(statement: Statement) -> str:
    fields = asdict(statement)
    return json.dumps({_INSTANCE: fields.pop("instance"), **fields})


def supersedes(later: InstanceInfo, earlier: InstanceInfo) -> bool:
    """A value that a user gave once is not forgotten when a later command omits it."""
    return later.reference_kind != LOWER_BOUND or earlier.reference_kind == LOWER_BOUND
