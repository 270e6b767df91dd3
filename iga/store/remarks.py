"""A user's remarks on an experiment, a configuration or a run: tags, a description and a name.

They may come from the UI, from `tracking.tags` and `tracking.note`, or from an import.
"""

import json
import re
from collections.abc import Mapping

from iga.store.descriptions import HIDDEN, NOTE, RUN_LIMIT, digest, users_text, with_users_text
from iga.store.records import Configuration, spelled

NAME = "mlflow.runName"
LONGEST_NAME = 250  # That MLflow takes.
_OUR_NAME, _LAST_GIVEN = f"{HIDDEN}name", f"{HIDDEN}given"

Remarks = dict[str, str]  # By the tag that holds each.


def is_users_tag(name: str) -> bool:
    return not name.startswith(("iga.", "mlflow."))


def remarks_from(tags: Mapping[str, str], is_renamed: bool = False) -> Remarks:
    remarks = {name: text for name, text in tags.items() if is_users_tag(name)}
    remarks |= {NOTE: text} if (text := users_text(tags)) else {}
    return remarks | ({NAME: tags[NAME]} if is_renamed and tags.get(NAME) else {})


def naming_tags(name: str) -> dict[str, str]:
    """For a configuration. Our copy of the name shows later whether a user has changed it."""
    return dict.fromkeys((NAME, _OUR_NAME), name[:LONGEST_NAME])


def is_renamed(tags: Mapping[str, str], configuration: Configuration) -> bool:
    name = tags.get(NAME, "")
    if _OUR_NAME in tags:
        return name != tags[_OUR_NAME]
    # Before format 4 there is no copy. Our names were a label, perhaps after the varied values.
    values, _, label = name.rpartition(" | ")
    known = ["older", "imported", configuration.variant]
    known += " ".join(map(spelled, configuration.settings.values())).split()
    shape = rf"{re.escape(configuration.variant)}( [\w.]+=.*)?( \((older|imported), \w+\))?"
    is_ours = re.fullmatch(shape, label) and set(values.split()) <= {*" ".join(known).split()}
    return not is_ours and len(name) < LONGEST_NAME


def adding_tags(
    tags: Mapping[str, str], known: Remarks, new: Remarks, limit: int = RUN_LIMIT
) -> dict[str, str]:
    """The tags that add those of the `new` remarks for which none is `known`."""
    added = {name: text for name, text in new.items() if name not in known}
    return added | (with_users_text(tags, added[NOTE], limit) if NOTE in added else {})


def given_tags(tags: Mapping[str, str], given: Remarks) -> dict[str, str]:
    """The tags that apply a command's remarks. A repeated command undoes no edit in the UI."""
    last = json.loads(tags.get(_LAST_GIVEN, "{}"))
    changed = {name: text for name, text in given.items() if last.get(name) != digest(text)}
    if not changed:
        return {}
    digests = last | {name: digest(text) for name, text in changed.items()}
    if NOTE in changed:
        text, present = changed[NOTE], users_text(tags)
        if present and digest(present) != last.get(NOTE):
            text = present if text in present else f"{present}\n\n{text}"
        changed |= with_users_text(tags, text[:RUN_LIMIT], RUN_LIMIT)
    return changed | {_LAST_GIVEN: json.dumps(digests)}
