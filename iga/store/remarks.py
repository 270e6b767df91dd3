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
    """Say whether a tag belongs to the user, and not to iga or MLflow."""
    return not name.startswith(("iga.", "mlflow."))


def remarks_from(tags: Mapping[str, str], is_renamed: bool = False) -> Remarks:
    """Pick the user's tags and description from all tags, and the run's name if `is_renamed`."""
    remarks = {name: text for name, text in tags.items() if is_users_tag(name)}
    if description := users_text(tags):
        remarks[NOTE] = description
    if is_renamed and tags.get(NAME):
        remarks[NAME] = tags[NAME]
    return remarks


def naming_tags(name: str) -> dict[str, str]:
    """Return the tags that give a configuration this name in MLflow.

    They include a hidden copy of the name, which later shows whether a user has changed it.
    """
    return dict.fromkeys((NAME, _OUR_NAME), name[:LONGEST_NAME])


def is_renamed(tags: Mapping[str, str], configuration: Configuration) -> bool:
    """Say whether a user has changed the name that iga gave a configuration in MLflow."""
    name = tags.get(NAME, "")
    if _OUR_NAME in tags:
        return name != tags[_OUR_NAME]
    # Before format 4 there is no copy. Our names were a label, perhaps after the varied values.
    values, _, label = name.rpartition(" | ")
    our_words = {"older", "imported", *configuration.variant.split()}
    for value in configuration.settings.values():
        our_words.update(spelled(value).split())
    shape = rf"{re.escape(configuration.variant)}( [\w.]+=.*)?( \((older|imported), \w+\))?"
    is_ours = re.fullmatch(shape, label) and set(values.split()) <= our_words
    return not is_ours and len(name) < LONGEST_NAME


def adding_tags(
    tags: Mapping[str, str], known: Remarks, new: Remarks, limit: int = RUN_LIMIT
) -> dict[str, str]:
    """Return the tags that add a user's `new` tags, description or name, but replace none `known`.

    `tags` are the present tags of the run or experiment, and `limit` is its longest description.
    """
    added = {name: text for name, text in new.items() if name not in known}
    if NOTE in added:
        added |= with_users_text(tags, added[NOTE], limit)
    return added


def given_tags(tags: Mapping[str, str], given: Remarks) -> dict[str, str]:
    """Return the tags that give a run the user's tags and description from a command.

    `tags` are the run's present tags. Only values that differ from those last given are applied, so
    that a repeated command undoes no edit in the UI.
    """
    last_digests = json.loads(tags.get(_LAST_GIVEN, "{}"))
    changed = {name: text for name, text in given.items() if last_digests.get(name) != digest(text)}
    if not changed:
        return {}
    digests = last_digests | {name: digest(text) for name, text in changed.items()}
    if NOTE in changed:
        text, stored_text = changed[NOTE], users_text(tags)
        if stored_text and digest(stored_text) != last_digests.get(NOTE):  # Edited since.
            text = stored_text if text in stored_text else f"{stored_text}\n\n{text}"
        changed |= with_users_text(tags, text[:RUN_LIMIT], RUN_LIMIT)
    return changed | {_LAST_GIVEN: json.dumps(digests)}
