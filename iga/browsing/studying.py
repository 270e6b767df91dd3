"""Carrying out a study so that MLflow's UI shows it from its start, and ranks it at its end."""

import time

from iga.browsing.configurations import ConfigurationWriter
from iga.browsing.pages import starting_page
from iga.browsing.renewal import renewing
from iga.browsing.view import save_view
from iga.common.progress import say
from iga.store import descriptions
from iga.store.doubts import doubts
from iga.store.experiment import Experiment
from iga.store.ledger import Ledger
from iga.store.location import Location
from iga.store.parents import LABEL
from iga.study.planning.plan import Plan
from iga.study.running.application import Study, carry_out


def carry_out_and_rank(plan: Plan, location: Location) -> Study:
    """Do the plan's missing runs, update the UI, and warn of comparisons that may be unfair."""
    with renewing(location, plan.experiments) as renewals:
        study = carry_out(plan, location, _introduce)
    for renewal in renewals:
        if study.has_news and renewal.runs is not None:
            for doubt in doubts(renewal.runs):
                say(f"iga: note: {doubt}")
    return study


def _introduce(ledger: Ledger) -> None:
    """Name and describe an experiment's new configurations, and link it to their ranking."""
    store, parents = ledger.store, ledger.parents()
    new = [it for it in parents.values() if it.is_under_way and LABEL not in it.stored.tags]
    if not new:
        return
    experiment = Experiment(store.experiment_name(ledger.experiment), store, {ledger: parents})
    writer = ConfigurationWriter(experiment, time.time())
    for parent in new:
        writer.introduce(parent)
    save_view(ledger, parents.values())
    tags = store.experiment_tags(ledger.experiment)
    if descriptions.is_missing(tags):
        page = starting_page(ledger.experiment)
        for tag, text in descriptions.with_block(tags, page, descriptions.EXPERIMENT_LIMIT).items():
            store.tag_experiment(ledger.experiment, tag, text)
