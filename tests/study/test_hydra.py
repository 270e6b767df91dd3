"""The habits of Hydra's users."""

import os

import pytest
from omegaconf import OmegaConf

import iga
from iga.study.planning.plan import plan
from tests.support import QUICK, stored, write_files

STUDY = "instances=demo11", "seeds=1", "workers=1", *QUICK


@pytest.mark.usefixtures("work")
def test_tags_and_a_note_reach_the_configurations_and_start_no_runs(succeed):
    succeed("run", *STUDY)
    tags = (
        "tracking.tags.version=1.10",
        "+tracking.tags.who='Ann'",
        "tracking.note=Try 2, it's (new)",
    )
    assert "0 runs done, 1 already" in succeed("run", "-m", *STUDY, *tags)
    query = "SELECT key, value FROM tags WHERE key IN ('version', 'who') OR value LIKE 'Try 2%'"
    expected = {"version": "1.10", "who": "Ann", "mlflow.note.content": "Try 2, it's (new)"}
    found = [(key, text.partition("\n\n[")[0]) for key, text in stored("mlflow.db", query)]
    assert sorted(found) == sorted(expected.items())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--cfg job", "redraw_rate: ${.mutation.rate}"),
        ("--cfg job --resolve variant.genetic.mutation.rate=0.3", "redraw_rate: 0.3"),
        ("--cfg all --resolve", "redraw_rate: 0.015"),
        ("--cfg job -p variant.genetic.stop", "# @package variant.genetic.stop\n_target_:"),
        ("--cfg job -p variant.restarts.least_work variant=iga_plus", "500000\n"),
        ("--cfg hydra -p hydra.launcher hydra/launcher=slurm", "cpus_per_task: 4"),
        ("--info", "Installed Hydra Plugins"),
        ("variant=bech --info defaults", "variant/bech"),
        ("--info searchpath", os.path.join("conf", "extra")),
        ("--hydra-help", "hydra/launcher: basic"),
    ],
)
def test_hydras_flags(call, flags, expected):
    status, printed, _ = call("run", *flags.split())
    assert (status, expected in printed) == (0, True)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--resolve", "go with --cfg"),
        ("--cfg job -p variant.genetc", r"Did you mean variant.genetic"),
        ("-m seed=1,2 --cfg job", "give seed one value"),
    ],
)
def test_a_flag_that_could_do_nothing_is_refused(succeed, flags, message):
    assert message in succeed("run", *flags.split(), status=2)


@pytest.mark.parametrize(
    ("defaults", "flags"),
    [
        ("[{variant: basic}]", "-cd mine -cn own"),
        (
            "[config, {override variant: basic}, _self_]",
            "--config-path mine --config-name own.yaml",
        ),
        ("[_self_, {variant: basic}, {experiment: null}]", "-cn mine/own"),
    ],
)
def test_a_primary_config_of_ones_own(tmp_path, call, defaults, flags):
    own = f"defaults: {defaults}\nseeds: 3\nsuite: A\nvariant: {{genetic: {{population: 9}}}}"
    write_files(tmp_path, {"mine/own.yaml": own})
    config = OmegaConf.create(call("run", *flags.split(), "--cfg", "job")[1])
    assert (config.seeds, config.suite, config.rerun) == (3, "A", False)
    assert (config.variant.genetic.population, config.variant.genetic.crossover) == (9, "pux")
    later = "experiment=ladder", "variant=iga", "--cfg", "job"
    config = OmegaConf.create(call("run", *flags.split(), *later)[1])
    assert (config.seeds, config.suite, config.variant.genetic.crossover) == (3, "small", "gene")
    assert "there is no lost.yaml in" in call("run", "-cn", "lost")[2]


SWEEP = "-m variant.genetic.crossover=pux,pmx"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "folders"),
    [
        ("hydra.run.dir=out", ["out/.hydra"]),
        ("hydra.output_subdir=saved", ["saved"]),
        (f"{SWEEP} hydra.sweep.dir=out", ["out/0/.hydra", "out/1/.hydra"]),
        (f"{SWEEP} hydra.run.dir=out hydra.output_subdir=a", ["out/0/a", "out/1/a"]),
        (
            f"{SWEEP} hydra.sweep.dir=out hydra.sweep.subdir=${{variant.genetic.crossover}}",
            ["out/pmx/.hydra", "out/pux/.hydra"],
        ),
        (SWEEP, []),
    ],
)
def test_hydras_folders_get_each_jobs_config_if_they_are_given(work, succeed, flags, folders):
    succeed("run", *STUDY, *flags.split())
    found = sorted(file.parent for file in work.rglob("overrides.yaml"))
    assert found == [work / folder for folder in folders]
    saved = {OmegaConf.load(it / "config.yaml").variant.genetic.crossover for it in found}
    ran = {settings["genetic.crossover"] for settings in iga.load_runs()["settings"]}
    assert saved == ran or not folders


@pytest.mark.slow
def test_what_has_no_effect_is_said(work, succeed):
    assert "hydra.job.chdir has no effect" in succeed("run", *STUDY, "hydra.job.chdir=true")
    write_files(work, {"experiments/mine.yaml": "hydra: {sweeper: {params: {seed: '1,2'}}}"})
    assert "only with -m" in succeed("run", *STUDY, "experiment=mine", "-cd", ".")


@pytest.mark.parametrize(("encoding", "status"), [("utf-8-sig", 0), ("utf-16", 0), ("cp1252", 2)])
def test_a_primary_config_in_another_encoding(tmp_path, call, encoding, status):
    (tmp_path / "own.YAML").write_text("tracking: {note: caf\xe9}", encoding)
    ended, printed, _ = call("run", "-cn", "own.YAML", "--cfg", "job")
    assert (ended, "note: caf\xe9" in printed) == (status, not status)


@pytest.mark.slow
@pytest.mark.parametrize("folder", [[], ["hydra.sweep.dir=s-${now:%S%f}"]])
def test_a_timestamp_is_resolved_once_for_a_sweep(work, succeed, folder):
    succeed("run", *STUDY, *SWEEP.split(), "tracking.experiment=s-${now:%S%f}", *folder)
    ((name,),) = stored("mlflow.db", "SELECT name FROM experiments WHERE name LIKE 's-%'")
    assert len(iga.load_runs(name)) == 2
    assert (work / name).is_dir() == bool(folder)


@pytest.mark.slow
@pytest.mark.parametrize("folder", [[], ["hydra.sweep.dir=out"]])
def test_hydras_own_settings_can_be_interpolated(work, call, succeed, folder):
    variant = "defaults: [basic, _self_]\ngenetic: {crossover: '${hydra:runtime.choices.variant}'}"
    write_files(work, {"variant/pmx.yaml": variant})
    study = "run", "-cd", ".", *STUDY, "variant=pmx", "tracking.tags.cwd='${hydra:runtime.cwd}'"
    succeed(*study, "-m", "variant.genetic.population=9", *folder)
    (run,) = iga.load_runs().itertuples()
    assert (run.settings["genetic.crossover"], run.label[:16]) == ("pmx", "pmx population=9")
    assert stored("mlflow.db", "SELECT value FROM tags WHERE key = 'cwd'") == [(str(work),)]
    assert "crossover: pmx" in call(*study, "--cfg", "job", "--resolve")[1]
    assert "cannot be used in a setting" in succeed(*study, "seed=${hydra:job.num}", status=2)


def test_a_glob_finds_the_users_variants_and_our_further_ones(tmp_path):
    write_files(tmp_path, {"variant/basic_mine.yaml": "defaults: [basic]"})
    sweep = "variant=glob([basic*,iga_e*],exclude=*plain)"
    jobs = plan([sweep, "instances=demo11"], True, tmp_path).jobs
    assert [job.configuration.variant for job in jobs] == ["basic", "basic_mine", "iga_exact"]
    (job,) = plan(["variant=glob(*mine)", "instances=demo11"], False, tmp_path).jobs
    assert job.configuration.variant == "basic_mine"


@pytest.mark.slow
@pytest.mark.parametrize(
    "flags",
    [
        "hydra.searchpath=[file://first,second]",
        "-cd first +hydra.searchpath=[pkg://second] hydra.sweep.dir=out",
        "-cn own",
    ],
)
def test_hydras_search_path_serves_as_config_dir_does(work, succeed, monkeypatch, flags):
    files = {
        "first/experiments/both.yaml": "hydra: {sweeper: {params: {variant: 'glob(my_*)'}}}",
        "first/variant/my_basic.yaml": "defaults: [basic]",
        "second/variant/my_iga.yaml": "defaults: [iga]",
        "own.yaml": "hydra: {searchpath: [first, second]}",
    }
    write_files(work, files)
    monkeypatch.syspath_prepend(work)
    succeed("run", "-m", "experiment=both", *STUDY[:3], "budget.evaluations=99", *flags.split())
    assert list(iga.load_runs()["variant"]) == ["my_basic", "my_iga"]
    assert "no folder at lost" in succeed("run", "hydra.searchpath=[lost]", status=2)
