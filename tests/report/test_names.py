"""What a reader sees each configuration called."""

import numpy as np
import pandas as pd
import pytest

from iga.report.data.results import Results
from iga.report.naming.labels import labelling
from iga.report.naming.names import Names
from iga.store.records import Configuration
from tests.report.made_up import made_up_runs

DEFAULTS = dict.fromkeys(["genetic.population", *"abcdef"], 1)


def study(*asked):
    """Each is a variant and its changes."""
    every = [Configuration(name, DEFAULTS | own, list(own), "") for name, own in asked]
    labels = labelling(every)
    return pd.concat(
        made_up_runs(labels[each.key].text, variant=each.variant, instances=1, seeds=1).assign(
            settings=[each.settings],
            changed=[each.changed],
            **{"label settings": [labels[each.key].settings]},
        )
        for each in {each.key: each for each in every}.values()
    )


def test_the_papers_variants_have_the_papers_names():
    runs = study(("iga", {}), ("iga", {"a": 2}), ("new_cost", {}), ("basic", {"b": 2}))
    assert list(Results.of(runs).names.of.values()) == [
        "iga a=1",
        "iga a=2",
        "New Cost",
        "basic b=2",
    ]
    chosen = runs[runs["label"] != "iga a=2"]
    assert list(Results.of(chosen).names.of.values()) == ["IGA", "New Cost", "basic b=2"]
    assert Results.of(chosen).aliases["New Cost"] == ["new_cost a=1"]


def test_a_users_solver_never_stands_in_a_column_of_the_paper():
    runs = study(("iga", {}), ("IGA", {}), ("CFT", {}))
    assert list(Results.of(runs).titles.values()) == ["IGA", "IGA (yours)", "CFT (yours)"]
    assert list(Results.of(runs).names.of.values()) == ["iga", "IGA", "CFT"]


def test_a_sweep_has_a_column_for_each_setting_that_varies():
    names = Results.of(
        study(*(("iga", {"a": a, "b": b, "c": 7}) for a in (1, 2) for b in (3, 4)))
    ).names
    assert names.left_out == {"iga": ["c=7"]}
    columns = {name: "".join(own.values()) for name, own in names.setting_columns().items()}
    assert columns == {"a": "1122", "b": "3434"}


def test_with_many_settings_a_name_gives_only_its_changes():
    names = Results.of(study(("iga", {}), *(("iga", {name: 2}) for name in "abcdef"))).names
    assert list(names.of.values()) == ["IGA", *(f"iga {name}=2" for name in "abcdef")]
    assert names.setting_columns() == {}


@pytest.mark.parametrize("seed", range(40))
def test_a_name_keeps_each_change_that_tells_the_chosen_apart(seed):
    rng = np.random.default_rng(seed)
    settings = rng.choice([*DEFAULTS, "budget.seconds"], rng.integers(1, 9), replace=False)
    shares = {str(name): rng.choice([0.3, 0.9]) for name in settings}
    runs = study(
        *(
            (
                str(rng.choice(["iga", "bech"])),
                {
                    name: 2 + int(rng.random() < 0.2)
                    for name in shares
                    if rng.random() < shares[name]
                },
            )
            for _ in range(9)
        )
    )
    chosen = runs.sample(min(len(runs), rng.integers(2, 6)), random_state=seed)
    names, aliases = Results.of(chosen).names, Results.of(chosen).aliases
    assert len(set(names.of.values())) == len(chosen)
    for each in chosen.itertuples():
        assert each.label in aliases[names.of[each.label]]
        for name in each.changed:
            assignment = Configuration("", each.settings, [], "").assignment(name)
            if len({settings.get(name) for settings in chosen["settings"]}) > 1:
                assert assignment in names.of[each.label].split()
            elif name != "budget.seconds":
                said = names.of[each.label].split() + names.left_out.get(each.variant, [])
                assert assignment in said


def test_a_setting_that_follows_another_need_not_be_named():
    rates = [dict.fromkeys(["genetic.mutation.rate", "genetic.redraw_rate"], it) for it in (2, 3)]
    runs = study(*(("iga", own | more) for own in rates for more in ({}, {"a": 2})))
    assert Results.of(runs).aliases["iga mutation.rate=3"] == ["iga a=1 mutation.rate=3"]


def test_whole_numbers_and_their_floats_are_one_value_of_a_setting():
    ranges = ([0, 1], [0.0, 1.0])
    runs = study(*(("iga", {"a": a, "b": b}) for a, b in zip(ranges, (2, 3), strict=True)))
    results = Results.of(runs.assign(varied=[["a", "b"]] * len(runs)))
    assert list(results.design) == ["b"]
    assert list(Names(results.configurations.values()).setting_columns()) == ["b"]


def test_a_label_of_the_users_is_shown_as_it_is_written():
    runs = study(("iga", {"a": 2, "b": 7}), ("iga", {"a": 3, "b": 7}))
    labels = ["iga a=2 b=7 (older, mine)", "a=3"]
    assert list(Results.of(runs.assign(label=labels)).names.of.values()) == labels


def test_an_ablation_names_each_change_alone():
    changes = [{}, {"decoder.without": ["C1a", "C1b"]}, {"a": 2}]
    runs = study(*(("iga", {"decoder.without": None} | change) for change in changes))
    runs = runs.assign(changed=list(map(list, changes)), varied=[["decoder.without", "a"]] * 3)
    results = Results.of(runs)
    assert list(results.names.of.values()) == ["unchanged iga", "without C1a and C1b", "a=2"]
    assert results.aliases["a=2"] == [runs["label"].iloc[2]]


def test_a_grid_calls_the_left_out_criteria_by_their_whole_setting():
    cells = [{"decoder.without": it, "decoder.z": z} for it in (None, "C2") for z in (1, 2)]
    names = Results.of(study(*(("iga", cell) for cell in cells))).names
    assert list(names.setting_columns()) == ["decoder.without", "z"]
