"""Finding the evidence for each claim in the store, and judging it."""

from collections.abc import Mapping, Sequence
from functools import partial

import pandas as pd

from iga.report.analysis.statistics import NOT_RUN, Check, combined, judge, with_added_columns_last
from iga.report.data.results import Results
from iga.report.data.runs import StorePlace, runs_if_any
from iga.report.paper.claims import CLAIMS, EXACT_CLAIMS, Arm, Claim
from iga.store.experiment import Experiment
from iga.store.location import Location
from iga.store.records import Configuration
from iga.store.store import Store

CLAIM_COLUMNS = ["claim", "statement", "claim verdict", "study", "experiment"]


def verdicts(store: StorePlace = None, *, exact_c4: bool = False) -> pd.DataFrame:
    """Judge the paper's claims, each from the experiment that has most runs for it.

    Parameters
    ----------
    store
        A tracking URI or an SQLite file. By default MLFLOW_TRACKING_URI, or else
        `mlflow.db`.
    exact_c4
        Whether `four_criteria_exact` and `iga_exact` stand in for `four_criteria` and `iga`.

    Returns
    -------
    DataFrame
        A row for each check of each claim.

    Raises
    ------
    InputError
        If there is no such store.
    """
    return judge_claims(Store(Location.of(store)), {}, EXACT_CLAIMS if exact_c4 else CLAIMS)


def judge_claims(
    store: Store | None, loaded: Mapping[str, Results], claims: Sequence[Claim]
) -> pd.DataFrame:
    """Judge each claim from the store's experiment that has most runs for it.

    `loaded` holds the results of experiments that were read already. With no store, the claims are
    judged from these alone.
    """
    experiments = [Experiment.open(store, name) for name in store.experiments()] if store else []
    results_of: dict[str, Results | None] = dict(loaded)
    tables = []
    for claim in claims:
        table = judge_claim(claim, None).assign(experiment="")
        if best := _best_evidence(experiments, claim):
            if best.name not in results_of:
                runs = runs_if_any(best, partial(_is_an_arm, claims))
                results_of[best.name] = None if runs is None else Results.of(runs)
            table = judge_claim(claim, results_of[best.name]).assign(experiment=best.name)
        for name, results in loaded.items() if store is None else ():
            table = judge_claim(claim, results).assign(experiment=name)
        tables.append(table.assign(claim=claim.number, statement=claim.text, study=claim.study))
    # pandas 2 warns when it concatenates the empty columns of a claim that was not run.
    table = pd.DataFrame([line for table in tables for line in table.to_dict("records")])
    return with_added_columns_last(table[[*CLAIM_COLUMNS, *table.columns.drop(CLAIM_COLUMNS)]])


def judge_claim(claim: Claim, results: Results | None) -> pd.DataFrame:
    """Judge one claim from these results, with a row for each of its checks."""
    checks: list[Check] = []
    if results is not None:
        arms = {name: _runs_of_arm(arm, results) for name, arm in claim.arms.items()}
        checks = list(claim.checks(arms)) if all(map(len, arms.values())) else []
    if not checks:
        return judge([]).reindex([0]).assign(verdict=NOT_RUN, **{"claim verdict": NOT_RUN})
    table = judge(checks)
    return table.assign(**{"claim verdict": combined(table["verdict"].tolist())})


def evidence_for_claims(store: Store) -> list[str]:
    """Name the experiments from which the claims are judged, claim by claim."""
    experiments = [Experiment.open(store, name) for name in store.experiments()]
    chosen = (_best_evidence(experiments, claim) for claim in (*CLAIMS, *EXACT_CLAIMS))
    return [best.name for best in chosen if best]


def _runs_of_arm(arm: Arm, results: Results) -> pd.DataFrame:
    labels = [
        label
        for label, labelled in results.configurations.items()
        if labelled.is_current and arm.matches(labelled.configuration)
    ]
    return results.runs[results.runs["label"].isin(labels)]


def _best_evidence(experiments: list[Experiment], claim: Claim) -> Experiment | None:
    """Pick the experiment with most runs for a claim; of equals, the one that ran last."""
    best = max(experiments, key=lambda each: _evidence(each, claim), default=None)
    return best if best is not None and _evidence(best, claim) else None


def _evidence(experiment: Experiment, claim: Claim) -> int:
    """Count the runs of a claim's smallest arm in an experiment, from the parents' summaries."""
    parents = experiment.current()
    return min(
        max((parent.runs for parent in parents if arm.matches(parent.configuration)), default=0)
        for arm in claim.arms.values()
    )


def _is_an_arm(claims: Sequence[Claim], configuration: Configuration) -> bool:
    return any(arm.matches(configuration) for claim in claims for arm in claim.arms.values())
