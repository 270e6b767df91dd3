"""The command beside a run repeats that run, and no other."""

import shlex
import shutil

import numpy as np
import pytest
from hydra.core.override_parser.overrides_parser import OverridesParser
from omegaconf import OmegaConf

import iga
from iga.common.markdown import escaped
from iga.common.overrides import override_value
from iga.store.commands import repeating_commands
from iga.store.ledger import Ledger
from iga.store.location import Location
from iga.store.store import Store
from tests.store.test_browsing import Shown, open_ui
from tests.support import DATA, QUICK, stored, write_files

COMMANDS = """SELECT value FROM tags WHERE key = 'iga.command'
    AND run_uuid IN (SELECT run_uuid FROM tags WHERE key = 'iga.seed')"""
OWN = {
    "mine.py": "def solve(problem, run, **_):\n    run.offer(range(problem.n_columns))",
    "my conf/variant/mine.yaml": "_target_: mine.solve\n_partial_: true\n"
    "needed: ???\nleader: 1\nfollower: ${.leader}\nspare: 1",
}


def identities(store):
    runs = iga.load_runs("a b", store)
    return sorted(
        (run.variant, repr(run.settings), run.instance_key, run.seed) for run in runs.itertuples()
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "study",
    [
        [
            *QUICK,
            "variant.genetic.mutation.rate=0.015,0.1",
            "variant.genetic.redraw_rate=0.015",
            "budget.evaluations=50",
            "instances=['my file.txt']",
            "format=rows",
        ],
        [*QUICK, "variant=iga,basic", "reading=3", "instances=[demo11]"],
        [
            *("variant=mine", "variant.needed='a, b'", "variant.leader=2,3", "variant.follower=1"),
            *("~variant.spare", "instances=[demo11]", "--config-dir", "my conf"),
        ],
    ],
)
def test_each_runs_command_does_that_run_alone(work, succeed, monkeypatch, study):
    write_files(work, OWN)
    shutil.copy(DATA / "inputs/rows.txt", "my file.txt")
    shutil.copy("mlflow.db", "again.db")
    succeed("run", "-m", "seeds=[4]", "tracking.experiment='a b'", *study)
    assert all(" -m " in command for command in iga.load_runs()["command"])
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "again.db")
    for (command,) in stored("mlflow.db", COMMANDS):
        assert succeed(*shlex.split(command)[1:]).count(": 1 runs done, 0 already") == 1
    assert identities("again.db") == identities("mlflow.db")


@pytest.mark.slow
def test_a_functions_command_is_python(work):
    def mine(problem, run):
        run.offer(range(problem.n_columns))

    iga.run("instances=[demo11]", "seed=2", solvers={"mine": mine})
    ((command,),) = stored("mlflow.db", COMMANDS)
    assert eval(command)[["label", "instance", "seed"]].values.tolist() == [["mine", "demo11", 2]]


def test_instances_with_other_seeds_get_their_own_command(demo):
    store = Store(Location.of(demo))
    ledger = Ledger(store, store.experiment_named(None)[1])
    parent, (configuration, *_) = next(iter(ledger.parents().items()))
    records = [
        it for it in ledger.records(parent).values() if it.seed or it.instance.set == "demo1"
    ]
    suites = {"first": ["demo11", "demo12"]}
    assert sorted(repeating_commands(configuration, records, {}, "x", suites)) == [
        "iga run variant=basic seed=1 'instances=[demo21,demo22,demo31,demo32]' "
        "tracking.experiment=x",
        "iga run variant=basic seeds=2 suite=first tracking.experiment=x",
    ]


def test_hydra_reads_back_every_value_that_we_write():
    rng, parser = np.random.default_rng(0), OverridesParser.create()
    pieces = [*"a1 ,'\"\\[]{}:=~$é-.", "${", "null", "True", "inf", "1e3"]
    texts = ["".join(rng.choice(pieces, rng.integers(5))) for _ in range(500)]
    for value in [*texts, None, False, 3, 1e-7, 2.0, -np.inf, [], [[1, "a b"], {"k": None}], {}]:
        read = parser.parse_override(f"x={override_value(value)}").value()
        config = OmegaConf.to_container(OmegaConf.create({"x": read}), resolve=True)
        assert repr(config["x"]) == repr(value)


def test_a_command_names_its_folder_and_needs_no_other(work, succeed):
    write_files(work, OWN)
    succeed("run", *QUICK, "instances=[demo11]", "seeds=1", "--config-dir", "my conf")
    ((command,),) = stored("mlflow.db", COMMANDS)
    assert "--config-dir" not in command
    descriptions = stored("mlflow.db", "SELECT value FROM tags WHERE key = 'mlflow.note.content'")
    assert [f"the folder {escaped(str(work))}." in text for (text,) in descriptions] == [True] * 2


def test_commands_follow_an_experiments_new_name(work, succeed):
    succeed("run", *QUICK, "instances=[demo11]", "seeds=2")
    shown = Shown("iga")
    shown.client.rename_experiment(shown.id, "renamed")
    open_ui()
    texts = stored("mlflow.db", "SELECT value FROM tags WHERE value LIKE '%tracking.experiment=%'")
    assert ["tracking.experiment=renamed" in text for (text,) in texts] == [True] * 6
