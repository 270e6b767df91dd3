"""iga delete"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from iga.cli import parser_for
from iga.cli.list import as_text
from iga.common.errors import IgaError, InputError
from iga.common.wording import counted, listed

if TYPE_CHECKING:
    from iga.report.data.inventory import Holding
    from iga.store.experiment import Experiment

_EXAMPLES = """iga delete 'iga population=5000'
iga delete '*(older*' --experiment paper --yes"""


def main(arguments: list[str]) -> int:
    parser = parser_for("delete", _EXAMPLES)
    add = parser.add_argument
    add("labels", nargs="+", metavar="LABEL", help="as `iga list` shows it, or a glob")
    add("--experiment", metavar="NAME", help="default: the experiment that ran last")
    add("--yes", "-y", action="store_true", help="do not ask")
    options = parser.parse_intermixed_args(arguments)
    from iga.browsing.renewal import renewing
    from iga.store.experiment import Experiment
    from iga.store.location import Location
    from iga.store.store import Store

    experiment = Experiment.open(Store(Location.of()), options.experiment)
    try:
        doomed = _chosen(experiment, options.labels)
    except InputError as error:
        raise InputError(
            f"in the experiment {experiment.name} (see --experiment): {error}"
        ) from None
    amount = (
        f"{counted(len(doomed), 'configuration')} with "
        f"{counted(sum(it.runs for it in doomed), 'run')}"
    )
    print(f"From the experiment {experiment.name}:\n{as_text(doomed)}")
    if not (options.yes or _is_confirmed(f"Delete {amount}? [y/N] ")):
        raise IgaError("nothing was deleted. To delete without being asked, give --yes")
    (ledger,) = experiment.ledgers
    with renewing(experiment.store.location, [experiment.name]):
        ledger.delete({each.key for each in doomed})
    print(
        f"Deleted {amount}. To undo that, restore each configuration among the UI's deleted runs."
    )
    if revived := _revived_labels(experiment, {each.key for each in doomed}):
        print(f"No longer marked as older, since the later code has no runs: {listed(revived)}.")
    return 0


def _revived_labels(experiment: "Experiment", deleted: set[str]) -> list[str]:
    """Label the configurations that were older only because of those with the deleted keys."""
    from iga.store.edits import current_keys

    before = [parent.configuration for parent in experiment.by_asking()]
    after = [each for each in before if each.key not in deleted]
    revived = current_keys(after) - current_keys(before)
    return [each.label() for each in after if each.key in revived]


def _chosen(experiment: "Experiment", patterns: Sequence[str]) -> list["Holding"]:
    from iga.report.data.inventory import holdings
    from iga.report.data.results import Results
    from iga.report.data.runs import runs_if_any
    from iga.report.data.selection import matching
    from iga.report.naming.names import the_one

    every, runs = holdings(experiment), runs_if_any(experiment, lambda _: True)
    labels = [each.label for each in every]
    aliases = ({} if runs is None else Results.of(runs).aliases) | {
        label: [label] for label in labels
    }
    chosen, exact = set(), {label: [label] for label in labels}
    for pattern in patterns:
        # Only a glob may stand for several, and only by the labels that `iga list` shows.
        if pattern in aliases:
            chosen.add(the_one(pattern, aliases[pattern]))
        else:
            chosen.update(matching(pattern, exact, labels))
    return [each for each in every if each.label in chosen]


def _is_confirmed(question: str) -> bool:
    try:
        return input(question).strip().lower() in ("y", "yes")
    except (EOFError, OSError):  # There is nobody to ask.
        return False
