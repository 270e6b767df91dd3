"""Carrying out a study so that MLflow's UI shows it from its start, and ranks it at its end."""

from iga.browsing.renewal import renewing
from iga.browsing.view import arrange_view
from iga.common.progress import say
from iga.store.doubts import doubts
from iga.store.location import Location
from iga.study.planning.plan import Plan
from iga.study.running.application import Study, carry_out


def carry_out_and_rank(plan: Plan, location: Location) -> Study:
    """Do the plan's missing runs, update the UI, and warn of comparisons that may be unfair."""
    with renewing(location, plan.experiments) as renewals:
        study = carry_out(plan, location, arrange_view)
    for renewal in renewals:
        if study.has_news and renewal.runs is not None:
            for doubt in doubts(renewal.runs):
                say(f"iga: note: {doubt}")
    return study
