"""iga list and iga delete"""

import json

from tests.study.solvers import sweep, write_solvers
from tests.support import REPRODUCED


def test_the_list_has_each_experiment_and_configuration(demo_copy, call, succeed):
    write_solvers(
        demo_copy, "def odd(problem, run):\n    assert run.seed\n    run.offer(poor(problem))"
    )
    succeed(*sweep(["odd"], "instances=demo11", "seeds=3"), status=1)
    experiments = json.loads(call("list", "--json")[1])
    assert [(it["experiment"], it["runs"], it["failed"]) for it in experiments] == [
        ("iga", 3, 1),
        ("paper-demo", 12 * len(REPRODUCED), 0),
    ]
    demo = json.loads(call("list", "--experiment", "paper-demo", "--json")[1])
    assert [it["label"] for it in demo] == REPRODUCED
    assert (len(demo[0]["instances"]), demo[0]["seeds"]) == (6, [0, 1])
    assert call("list", "--experiment", "iga")[1].splitlines()[1].split()[:8] == [
        "odd", "demo11", "0", "to", "2", "3", "1", "0",
    ]  # fmt: skip
    assert "iga list --experiment iga" in call("list")[1]
    assert "Did you mean paper-demo" in succeed("list", "--experiment", "paper-dmo", status=2)
