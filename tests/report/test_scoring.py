"""Properties of scoring, over random studies with failures, gaps and late offers."""

import numpy as np
import pandas as pd
import pytest

import iga
from iga.common.trace import Improvement
from iga.report.analysis.ranking import instance_ranks, is_by_rank
from iga.report.data.choices import Choices
from iga.report.data.results import Results
from iga.report.page.build import build_report
from iga.store.ledger import Ledger
from iga.store.location import Location
from iga.store.records import Configuration, InstanceInfo, Record
from iga.store.scoring import figures_of_best
from iga.store.store import Store
from iga.store.summing_up import conclude
from tests.report.made_up import made_up_runs, without_solution

INSTANCES = [
    InstanceInfo(f"key{number}", f"i{number}", f"i{number}", "own", "own", 9, 9, 100, "given")
    for number in range(3)
]
CONFIGURATIONS = [
    Configuration("x", {"a": a, "b": b, "budget.seconds": 1}, ["a", "b", "budget.seconds"], "")
    for a in (1, 2)
    for b in (1, 2)
]


def record(instance, seed, trace, failed=False):
    figures = {"cpu_seconds": 1.0, "decstation_seconds": 9.0, "decstation_factor": 9.0}
    figures |= figures_of_best(trace)
    return Record(
        instance, seed, figures, [0], {}, "m", trace, failed=failed, error="x" * bool(failed)
    )


def random_study(rng):
    study = []
    for configuration in CONFIGURATIONS:
        trouble = rng.choice([0, 0, 0.3])
        for instance, seed in ((each, seed) for each in INSTANCES for seed in range(2)):
            costs = sorted(rng.choice(9, 2 * (rng.random() > trouble), replace=False))[::-1]
            trace = [Improvement(0.3 + 0.71 * at, None, 100.0 + it) for at, it in enumerate(costs)]
            if rng.random() > 0.05:
                study.append((configuration, record(instance, seed, trace, rng.random() < trouble)))
    return study


def stored(name, study, commands=1):
    store = Store(Location.of())
    ledger = Ledger(store, store.enter_experiment(name))
    for command in range(commands):
        part = study[command::commands]
        asked = {each.key: each for each, _ in part}
        parents = {key: ledger.ask_for(each, "m", {}, command) for key, each in asked.items()}
        ledger.add((parents[each.key], each, own) for each, own in part)
        for parent in parents.values():
            conclude(ledger, parent)
    return name


def tables(name):
    """Configurations stand in the order in which they were first asked for, so that is left out."""
    report = build_report([name], Choices("x a=1 b=1"))
    cells = {
        name: sorted(table.frame.sort_index(axis=1).round(9).to_csv(index=False).splitlines())
        for name, table in report.tables.items()
    }
    return report.answer, list(report.tables["ranking"].frame["configuration"]), cells


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.usefixtures("work")
def test_no_table_depends_on_order_on_splitting_or_on_late_offers(seed):
    rng = np.random.default_rng(seed)
    study = random_study(rng)
    changed = []
    for place in rng.permutation(len(study)):
        configuration, own = study[place]
        late = [Improvement(1.021 + rng.random(), None, 90.0)] * (rng.random() < 0.5)
        changed.append(
            (configuration, record(own.instance, own.seed, own.trace + late, own.failed))
        )
    assert tables(stored("plain", study)) == tables(stored("changed", changed, commands=3))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_a_failure_never_improves_a_rank(seed):
    rng = np.random.default_rng(seed)
    runs = pd.concat(
        [made_up_runs(label, instances=4, seeds=3) for label in "abcd"], ignore_index=True
    )
    runs["deviation_pct"] = rng.integers(4, size=len(runs)).astype(float)
    runs["cost"] = 100 + runs["deviation_pct"]
    runs = without_solution(runs, rng.random(len(runs)) < rng.choice([0, 0.1, 0.5]))
    runs = runs[rng.random(len(runs)) > 0.05]
    before = iga.ranking(runs)
    for line in rng.choice(runs.index[runs["cost"].notna()], 3):
        label, worse = runs.loc[line, "label"], without_solution(runs, runs.index == line)
        after = iga.ranking(worse)
        ranks = [instance_ranks(Results.of(each).compared)[label] for each in (runs, worse)]
        assert (ranks[1] >= ranks[0]).all()
        if is_by_rank(before):
            assert after.index.get_loc(label) >= before.index.get_loc(label)
