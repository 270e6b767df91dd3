"""Each instance's name, file and reference cost as last given. These hold for all its runs."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

from iga.store.records import LOWER_BOUND, InstanceInfo

_PREFIX = "iga.instance."
_INSTANCE = "subject"  # The name under which that field is stored.


@dataclass(frozen=True)
class InstanceMetadata:
    """Paths are as `Location.portable` gives them. Each is empty if there is no such file."""

    instance: InstanceInfo
    source: str  # As the user wrote it.
    file: str
    table: str  # Of best-known costs.
    headings: str = ""  # As `--headings` takes them, by which the file can be read again.
    format: str | None = None  # Likewise. Empty if it was not given, and None before format 4.
    transpose: bool = False


def metadata_from(tags: Mapping[str, str]) -> dict[str, InstanceMetadata]:
    """By the instance's key, from an experiment's tags."""
    found = [json.loads(text) for tag, text in sorted(tags.items()) if tag.startswith(_PREFIX)]
    metadata = [InstanceMetadata(InstanceInfo(**each.pop(_INSTANCE)), **each) for each in found]
    return {entry.instance.key: entry for entry in metadata}


def changed_tags(
    known: Mapping[str, InstanceMetadata], new: list[InstanceMetadata]
) -> dict[str, str]:
    """The experiment's tags that the new entries add or change."""
    files = {entry.file for entry in new}
    # A table's line for a file that was edited speaks of the new content only.
    after = {
        key: replace(old, table="") if old.file and old.file in files else old
        for key, old in known.items()
    }
    for entry in new:
        key = entry.instance.key
        if key in known and not supersedes(entry.instance, known[key].instance):
            kept = known[key]
            entry = replace(entry, instance=kept.instance, table=entry.table or kept.table)
        after[key] = entry
    return {
        _PREFIX + key: _encoded(entry) for key, entry in after.items() if entry != known.get(key)
    }


def _encoded(entry: InstanceMetadata) -> str:
    fields = asdict(entry)
    return json.dumps({_INSTANCE: fields.pop("instance"), **fields})


def supersedes(later: InstanceInfo, earlier: InstanceInfo) -> bool:
    """A value that a user gave once is not forgotten when a later command omits it."""
    return later.reference_kind != LOWER_BOUND or earlier.reference_kind == LOWER_BOUND
