"""A sweep's jobs are composed quickly, and just as Hydra composes them."""

import numpy as np
from omegaconf import OmegaConf

import iga
from iga.common import progress
from iga.study.planning.composer import composing
from iga.study.planning.plan import plan
from iga.study.planning.primary import OwnFiles

CHOICES = ["variant=iga", "variant=basic", "variant=iga_plus", "experiment=criteria"]
CHANGES = [
    "variant.genetic.population=7",
    "variant.genetic.mutation.rate=0.5",
    "variant.genetic.mutation=null",
    "variant.genetic={population:9}",
    "variant.genetic.stop={unknown:1}",
    "variant.decoder.weights.cost=[1,2]",
    "variant.decoder.weights.cost.1=3",
    "variant.decoder.weights.cost.x=3",
    "variant.genetic.population=${seeds}",
    "variant.unknown=1",
    "++variant.unknown.deeper=1",
    "+variant.genetic.population=8",
    "~variant.genetic.stop",
    "seeds=3",
    "tracking.experiment=${hydra:job.override_dirname}",
]


def test_jobs_get_hydras_own_settings_or_its_own_error():
    def outcome(compose, overrides):
        try:
            config, hydra = compose(overrides)
        except iga.InputError as error:
            return str(error)
        return OmegaConf.to_yaml(config), "hydra" in str(config) and str(hydra.overrides)

    rng = np.random.default_rng(0)
    with composing(OwnFiles(None, None), []) as composer:
        for change in CHANGES * 2:
            lines = [rng.choice(CHOICES), *rng.permutation([change, rng.choice(CHANGES[:6])])]
            overrides = composer.parsed(list(map(str, lines)))
            assert outcome(composer.compose_job, overrides) == outcome(composer.compose, overrides)


def test_slow_planning_says_how_far_it_is(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", -1)
    plan(["variant.genetic.population=range(4,16)", "instances=demo11"], True, None)
    assert "Checking jobs: 11 of 12\n" in capsys.readouterr().err
