"""What MLflow shows of a run beside its result: label, set, command and description."""

import textwrap
from collections.abc import Sequence

from iga.common.markdown import code_block, escaped, inline_code, plain_dollars
from iga.common.wording import counted, listed
from iga.store.descriptions import RUN_LIMIT, room, with_block
from iga.store.encoding import Tags, command_tag
from iga.store.parents import LABEL
from iga.store.records import Record

_SET = "iga.set"
_MOST_COLUMNS = 500
_LINE_LENGTH = 80


def page_tags(tags: Tags, record: Record, command: str, label: str, folder: str) -> Tags:
    """Return the tags that show a run to someone who browses or searches the store.

    `tags` are the run's present ones, and `label` is its configuration's. The `command` repeats the
    run if it is given in `folder`, which is empty if that is not known.
    """
    parts = [_error(record.error), how_to_repeat("run", [command], folder), _cover(record.columns)]
    while len(text := "\n\n".join(filter(None, parts))) > room(tags, RUN_LIMIT) and parts:
        parts.pop()
    names = {LABEL: label[: RUN_LIMIT // 2], _SET: record.instance.set}
    return names | command_tag(tags, command) | with_block(tags, text, RUN_LIMIT)


def how_to_repeat(what: str, commands: Sequence[str], folder: str) -> str:
    """Write, in Markdown, the commands that repeat a run or a configuration, and where they ran."""
    hint = "A run that is on record is done again only with `rerun=true`."
    if folder:
        hint = f"Any paths are from the folder {plain_dollars(escaped(folder))}. {hint}"
    return "\n\n".join([f"To repeat this {what}:", *map(inline_code, commands), hint])


def _error(error: str) -> str:
    """Write an error in short lines, since a long one would push the page's side panel away."""
    lines = [textwrap.fill(line, _LINE_LENGTH) for line in error[:4000].splitlines()]
    return code_block("\n".join(lines)) if lines else ""


def _cover(columns: list[int]) -> str:
    if not columns:
        return ""
    numbers = listed((str(column + 1) for column in sorted(columns)), _MOST_COLUMNS)
    text = f"**Cover**, {counted(len(columns), 'column')} counted from 1: {numbers}."
    if len(columns) > _MOST_COLUMNS:
        text += " `iga.load_runs` gives them all."
    return text
