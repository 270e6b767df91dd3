"""Each instance's name, file and reference cost as last given. These hold for all its runs."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace

from iga.store.records import LOWER_BOUND, InstanceInfo

_PREFIX = "iga.instance."
_INSTANCE = "subject"  # The name under which that field is stored.


@dataclass(frozen=True)
class InstanceMetadata:
    """What an experiment knows about an instance: its details, its file and how to read the file.

    Paths are as `Location.portable` gives them. A path is empty if there is no such file.
    """

    instance: InstanceInfo
    source: str  # As the user wrote it.
    file: str
    table: str  # Of best-known costs.
    headings: str = ""  # As `--headings` takes them, by which the file can be read again.
    format: str | None = None  # Likewise. Empty if it was not given, and None before format 4.
    transpose: bool = False


def metadata_from(tags: Mapping[str, str]) -> dict[str, InstanceMetadata]:
    """Decode each instance's name, file and reference cost from an experiment's tags, by key."""
    metadata = {}
    for tag, text in sorted(tags.items()):
        if tag.startswith(_PREFIX):
            fields = json.loads(text)
            instance = InstanceInfo(**fields.pop(_INSTANCE))
            metadata[instance.key] = InstanceMetadata(instance, **fields)
    return metadata


def changed_tags(
    known: Mapping[str, InstanceMetadata], new: list[InstanceMetadata]
) -> dict[str, str]:
    """Return the tags to write so that an experiment's `known` instances take in the `new`.

    Each tag holds one instance's name, file and reference cost.
    """
    files = {entry.file for entry in new}
    # A table's line for a file that was edited speaks of the new content only.
    merged = {
        key: replace(old, table="") if old.file and old.file in files else old
        for key, old in known.items()
    }
    for entry in new:
        key = entry.instance.key
        if key in known and not supersedes(entry.instance, known[key].instance):
            kept = known[key]
            entry = replace(entry, instance=kept.instance, table=entry.table or kept.table)
        merged[key] = entry
    return {
        _PREFIX + key: _encoded(entry) for key, entry in merged.items() if entry != known.get(key)
    }


def _encoded(entry: InstanceMetadata) -> str:
    fields = asdict(entry)
    return json.dumps({_INSTANCE: fields.pop("instance"), **fields})


def supersedes(later: InstanceInfo, earlier: InstanceInfo) -> bool:
    """Say whether a later description of an instance replaces an earlier description.

    It does, unless it would put a mere lower bound in place of a real reference cost. So a cost
    that a user gave once is not forgotten when a later command omits it.
    """
    return later.reference_kind != LOWER_BOUND or earlier.reference_kind == LOWER_BOUND
