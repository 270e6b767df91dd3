import shutil

import pytest

import iga
from iga.common.folders import EXPERIMENTS
from iga.common.processes import cores_within_quota
from iga.report.paper.claims import CLAIMS, EXACT_CLAIMS
from iga.study.planning.plan import plan
from iga.study.planning.readings import drawn
from tests.support import DATA, PEERS, needs_orlib

ROWS = f"'{DATA / 'inputs' / 'rows.txt'}'"


def planned(*overrides, multirun=True, config_dir=None):
    return plan(["suite=demo1", *overrides], multirun, config_dir)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("sedes=3", "there is no setting sedes. Did you mean seeds"),
        ("population=3", "Did you mean variant.genetic.population"),
        ("variant.genetic.popluation=3", "Did you mean variant.genetic.population"),
        ("+variant.genetic.popluation=3", "Did you mean population"),
        ("+sedes=3", "Did you mean seeds"),
        ("variant=basic,igga", "there is no variant 'igga'. Did you mean iga"),
        ("experiment=ladr", "Did you mean ladder"),
        ("suite=demo,papr", "Did you mean paper"),
        ("instances=[spc41]", "Did you mean .*scp41"),
        ("instances=[4.10]", "4.1 and 4.10 are the same number"),
        ("instances=[]", "no instances"),
        ("instances=[a(1)].txt", "cannot read the override"),
        ("seeds=0", "seeds must be a whole number of at least 1"),
        ("seeds=ten", "seeds must be"),
        ("seeds=${nowhere}", "nowhere"),
        ("seeds=[]", "at least one seed"),
        ("seed=-1", "each seed must be"),
        ("budget.seconds=0", "budget.seconds must be"),
        ("budget.evaluations=2.5", "budget.evaluations must be"),
        ("variant=highs budget.evaluations=5", "counts no evaluations"),
        ("variant=iga,iga_plus variant.patience=5", "variant.patience in the variant iga\\."),
        ("variant=iga,iga_plus variant.decoder.scale=fixed", "^iga_plus: there is no setting"),
        ("variant=bech reading=1", "reading needs the paper's"),
        ("instances=['nowhere/*.txt']", "no file is found"),
        ("workers=0", "workers must be"),
        ("split=sets", "Did you mean set"),
        ("decstation.factor=-1", "decstation.factor must be a number above 0"),
        ("tracking.experiment=''", "must be a name"),
        ("best_known=5", "with several instances"),
        ("best_known={demo13:5}", "Did you mean demo1"),
        ("variant.genetic.population=20,0", "population must be"),
        ("variant.genetic.mutation.rate=2", "from 0 to 1"),
        ("variant.decoder.weights.cost=[9,1]", "reversed"),
        ("tracking.tags.iga.role=x", "a tag cannot be named 'iga.role'"),
        ("design=oat", "design must be one of grid"),
        ("design=grid,paired", "design cannot be swept"),
        ("design=one_at_a_time seed=1,2", "needs a swept setting"),
        ("design=paired seed=1,2,3 reading=1,2", "seed has 3, reading has 2"),
        ("experiment=tune_weights design=paired", "cannot be combined"),
        ("experiment=ladder,tune_weights", "one by one"),
        ("variant=partition", "demo11: this is a set covering problem"),
    ],
)
def test_refused_before_any_work(override, message):
    with pytest.raises(iga.InputError, match=message):
        planned(*override.split())


def test_a_typing_error_is_found_before_any_download(tmp_path, monkeypatch):
    monkeypatch.setenv("IGA_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("IGA_DATA_DIR", raising=False)
    with pytest.raises(iga.InputError, match="population must be"):
        planned("suite=H", "variant.genetic.population=20,0")


def labels(*overrides):
    return [job.configuration.label() for job in planned(*overrides).jobs]


def test_designs():
    sweep = "variant.genetic.population=50,200", "variant.genetic.crossover=pux,pmx"
    assert len(labels(*sweep)) == 4
    assert labels(*sweep, "design=paired") == [
        "iga population=50 crossover=pux",
        "iga crossover=pmx",
    ]
    alone = ["", " population=50", " crossover=pux", " crossover=pmx"]
    assert labels(*sweep, "design=one_at_a_time") == [f"iga{it}" for it in alone]
    around = "variant=iga,iga_exact", "variant.decoder.scale=fixed", "design=one_at_a_time"
    assert labels(*sweep, *around) == [
        f"{variant}{it} scale=fixed" for variant in ("iga", "iga_exact") for it in alone
    ]


def test_each_of_several_studies_runs_its_own_sweep():
    jobs = planned("experiment=ladder,hill_climber").jobs
    assert [(job.settings.experiment, job.configuration.label()) for job in jobs] == [
        *(("ladder-demo", name) for name in ("basic", "new_cost", "four_criteria", "iga")),
        *(("hill_climber-demo", name) for name in ("iga", "iga hill_climber=false")),
    ]


def test_several_values_need_a_multirun():
    with pytest.raises(iga.InputError, match="iga run -m"):
        planned("variant=basic,iga", multirun=False)


@pytest.mark.slow
@pytest.mark.parametrize("study", sorted(file.stem for file in EXPERIMENTS.glob("*.yaml")))
def test_every_study_composes_into_distinct_jobs_that_test_its_claims(study):
    if study == "peers" and len(PEERS) < 3:
        pytest.skip("needs the extra bench")
    smaller = [f"instances=[{ROWS}]", "best_known=12", *["reading=0,1"] * (study == "readings")]
    jobs = planned(f"+experiment={study}", *smaller, multirun=False).jobs
    assert len({job.configuration.key for job in jobs}) == len(jobs)
    assert (len(jobs) > 1) == (study not in ("tune_weights", "best_weights"))
    for arm in (arm for claim in CLAIMS if claim.study == study for arm in claim.arms.values()):
        assert any(arm.matches(job.configuration) for job in jobs)


@pytest.mark.parametrize("claim", EXACT_CLAIMS, ids=lambda claim: claim.study)
def test_the_command_of_each_exact_claim_tests_it(claim):
    jobs = planned(
        *f"+experiment={claim.study}".split(), f"instances=[{ROWS}]", "best_known=12"
    ).jobs
    for arm in claim.arms.values():
        assert any(arm.matches(job.configuration) for job in jobs)


def test_a_users_study_needs_only_a_file(tmp_path):
    (tmp_path / "experiments").mkdir()
    (tmp_path / "experiments/mine.yaml").write_text("seeds: 3\nvariant: {genetic: {population: 9}}")
    (job,) = planned("experiment=mine", config_dir=tmp_path).jobs
    assert (job.settings.seeds, job.settings.experiment, job.configuration.label()) == (
        [0, 1, 2],
        "mine-demo",
        "iga population=9",
    )


def test_a_run_is_known_by_its_resolved_settings_alone():
    def key(*overrides):
        return planned(*overrides).jobs[0].configuration.key

    same = key("variant.decoder.weights.size=[0.0,1.0]", "workers=1", "seeds=3")
    assert key() == same != key("variant.decoder.weights.size=[0,2]")
    assert len({same, key("budget.seconds=1"), key("budget.seconds=2"), key("reading=0")}) == 4


def test_launched_jobs_keep_to_their_cores():
    assert planned("hydra/launcher=joblib", "workers=8").jobs[0].settings.workers == 1
    assert planned("hydra/launcher=slurm").jobs[0].settings.workers == 4
    local = planned("hydra/launcher=submitit_local", "split=instance")
    assert local.jobs[0].settings.workers == 1
    assert f"hydra.sweeper.max_batch_size={cores_within_quota()}" in local.arguments
    assert [line[-1] for line in local.lines] == ["part=0", "part=1"]


def test_own_instances_are_measured_from_a_bound_or_a_given_value():
    def reference(*overrides):
        (case,) = planned(f"instances=[{ROWS}]", *overrides).jobs[0].cases
        return case.instance.reference, case.instance.reference_kind

    assert reference() == (12, "lower bound")
    assert reference("best_known=14") == reference("best_known={rows:14}") == (14, "given")


def test_two_files_with_one_content_are_one_instance():
    both = f"instances=[{ROWS},{ROWS.replace('rows.txt', 'columns.txt')}]"
    assert len(planned(both).jobs[0].cases) == 1


@pytest.mark.parametrize(
    ("values", "encoding"),
    [
        ("name,cost\nrows,14.5\nother,3\nshifts.csv,9", "utf-8-sig"),
        ("Best known;Instance;source\r\n14,5;ROWS.txt;x\r\n9;shifts;y", "utf-16"),
        ("rows.txt\t14.5\nshifts\t9\n", "ascii"),
    ],
)
@pytest.mark.parametrize("instances", ["'{}'", "['{}/*s.*']"])
def test_folders_globs_and_a_table_of_values(tmp_path, instances, values, encoding):
    for name in ("rows.txt", "fractions.txt"):
        shutil.copy(DATA / "inputs" / name, tmp_path / name.replace("fractions.txt", "shifts.csv"))
    (tmp_path / "values.csv").write_text(values, encoding)
    overrides = f"instances={instances.format(tmp_path)}", f"best_known='{tmp_path}/values.csv'"
    instances = [case.instance for case in planned(*overrides).jobs[0].cases]
    assert {each.name: each.reference for each in instances} == {"rows.txt": 14.5, "shifts.csv": 9}


def test_readings_differ_and_in_many_the_last_two_weights_matter():
    readings = [drawn(number) for number in range(64)]
    ratios = [
        each["decoder.weights.already_covered"][1] / each["decoder.weights.newly_covered"][1]
        for each in readings
    ]
    assert len(set(map(str, readings))) == 64
    assert min(ratios) < 0.003 < 0.1 < sorted(ratios)[-16]


@needs_orlib
def test_partitioning_problems_get_their_own_variant():
    assert planned("suite=partitioning").jobs[0].configuration.variant == "partition"


def test_a_reading_gives_the_exact_c4_the_range_of_its_stand_in():
    (job,) = planned("variant=iga_exact", "reading=3").jobs
    own = job.configuration.settings["decoder.weights.redundant_cost"]
    assert own == drawn(3)["decoder.weights.already_covered"] != [0, 200]
    assert job.configuration.changed == ["reading"]


def test_the_workers_keep_within_a_containers_quota(monkeypatch):
    monkeypatch.setattr("joblib.externals.loky.backend.context._cpu_count_cgroup", lambda _: 1)
    (job,) = plan(["instances=demo11"], False, None).jobs
    assert job.settings.workers == 1
