from pathlib import Path

import pytest

import iga
from iga.common.folders import EXPERIMENTS
from iga.report.claims import CLAIMS
from iga.study.composer import register_studies
from iga.study.machine import cores
from iga.study.preflight import preflight
from tests.support import DATA, needs_orlib

ROWS = f"'{DATA / 'inputs' / 'rows.txt'}'"


def planned(*overrides, multirun=True, config_dir=None):
    register_studies(config_dir)
    return preflight(["suite=demo1", *overrides], multirun, config_dir)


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
        ("workers=0", "workers must be"),
        ("split=sets", "Did you mean set"),
        ("decstation.factor=-1", "decstation.factor must be a number above 0"),
        ("tracking.experiment=''", "must be a name"),
        ("best_known=5", "with several instances"),
        ("best_known={demo13:5}", "Did you mean demo1"),
        ("variant.genetic.population=20,0", "population must be"),
        ("variant.genetic.mutation.rate=2", "from 0 to 1"),
        ("variant.decoder.weights.cost=[9,1]", "reversed"),
        ("variant=partition", "demo11: this is a set covering problem"),
    ],
)
def test_refused_before_any_work(override, message):
    with pytest.raises(iga.InputError, match=message):
        planned(override)


def test_a_typing_error_is_found_before_any_download(tmp_path, monkeypatch):
    monkeypatch.setenv("IGA_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("IGA_DATA_DIR", raising=False)
    with pytest.raises(iga.InputError, match="population must be"):
        planned("suite=H", "variant.genetic.population=20,0")


def test_several_values_need_a_multirun():
    with pytest.raises(iga.InputError, match="iga run -m"):
        planned("variant=basic,iga", multirun=False)


@pytest.mark.parametrize("study", sorted(file.stem for file in EXPERIMENTS.glob("*.yaml")))
def test_every_study_composes_into_distinct_jobs_that_test_its_claims(study):
    jobs = planned(f"experiment={study}", multirun=False).jobs
    assert len({job.configuration.key for job in jobs}) == len(jobs)
    assert (len(jobs) > 1) == (study != "tune_weights")  # Optuna chooses its own.
    for arm in (arm for claim in CLAIMS if claim.study == study for arm in claim.arms.values()):
        assert any(arm.matches(job.configuration) for job in jobs)


def test_a_users_study_needs_only_a_file(tmp_path):
    (tmp_path / "experiments").mkdir()
    (tmp_path / "experiments/mine.yaml").write_text("seeds: 3\nvariant: {genetic: {population: 9}}")
    (job,) = planned("experiment=mine", config_dir=tmp_path).jobs
    assert (job.seeds, job.experiment, job.configuration.label()) == (
        3,
        "mine-demo",
        "iga population=9",
    )


def test_a_run_is_known_by_its_resolved_settings_alone():
    def key(*overrides):
        return planned(*overrides).jobs[0].configuration.key

    same = key("variant.decoder.weights.size=[0.0,1.0]", "workers=1", "seeds=3")
    assert key() == same != key("variant.decoder.weights.size=[0,2]")


def test_launched_jobs_keep_to_their_cores():
    assert planned("hydra/launcher=joblib", "workers=8").jobs[0].workers == 1
    assert planned("hydra/launcher=slurm").jobs[0].workers == 4
    local = planned("hydra/launcher=submitit_local", "split=instance")
    assert local.jobs[0].workers == 1
    assert {"part=range(2)", f"hydra.sweeper.max_batch_size={cores()}"} <= set(local.overrides)


def test_own_instances_are_measured_from_a_bound_or_a_given_value():
    def reference(*overrides):
        (subject,) = planned(f"instances=[{ROWS}]", *overrides).jobs[0].problems
        return subject.reference, subject.reference_kind

    assert reference() == (12, "lower bound")
    assert reference("best_known=14") == reference("best_known={rows:14}") == (14, "given")


def test_two_files_with_one_content_are_one_instance():
    assert (
        len(
            planned(f"instances=[{ROWS},{ROWS.replace(Path(ROWS).name, 'columns.txt')}']")
            .jobs[0]
            .problems
        )
        == 1
    )


@needs_orlib
def test_partitioning_problems_get_their_own_variant():
    assert planned("suite=partitioning").jobs[0].configuration.variant == "partition"
