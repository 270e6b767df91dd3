"""Running a study and writing its report, from Python."""

import os
import re
import shlex
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from hydra.utils import get_object

from iga.browsing.studying import carry_out_and_rank
from iga.common.errors import InputError
from iga.common.folders import PACKAGE
from iga.common.imports import is_library
from iga.report.data.choices import Choices
from iga.report.data.runs import StorePlace, checked_runs, runs_of
from iga.report.page.presentation import Presentation, Styles
from iga.solver.function import Function
from iga.solver.protocol import Solver
from iga.solver.variants import Variant, variant_names
from iga.store.experiment import Experiment
from iga.store.location import Location
from iga.study.planning.plan import Plan, plan
from iga.study.running.application import Study

FilePath = str | os.PathLike[str]


def run(
    *overrides: str,
    solvers: Mapping[str, Solver] | None = None,
    config_dir: FilePath | None = None,
    store: StorePlace = None,
) -> pd.DataFrame:
    """Run a study as `iga run` does, and record it. Runs that are on record are not repeated.

    Parameters
    ----------
    overrides
        Settings as the command takes them, such as "suite=4". A list of values, as in
        "variant=iga,bech", is swept.
    solvers
        Functions of (problem, run) by name. They run beside the variants that are named.
        They may come from a script or a notebook, and an edit to one, or to a value that it
        uses, starts new runs.
    config_dir
        A folder with variants and studies of your own.
    store
        A tracking URI or an SQLite file. By default MLFLOW_TRACKING_URI, or else
        `mlflow.db`.

    Returns
    -------
    DataFrame
        The runs that were asked for, as from `load_runs`. A run that failed is among them.

    Raises
    ------
    InputError
        If an override or a solver is refused. Nothing has run then.
    IgaError
        If the store cannot be used.
    """
    if not all(isinstance(override, str) for override in overrides):
        raise InputError('give each override as a text of its own, such as "seeds=3"')
    folder = None if config_dir is None else Path(config_dir).resolve()
    if folder is not None and not folder.is_dir():
        raise InputError(f"config_dir: {config_dir}: no such folder")
    functions = _variants_of({} if solvers is None else solvers, folder)
    asked = [override for override in overrides if override not in ("-m", "--multirun")]
    imported = set(sys.modules)
    with _imports_undone():
        planned = plan(asked, True, folder, shlex.join(["iga.run", *asked]), functions)
        _check_modules(planned, imported)
        study = carry_out_and_rank(planned, Location.of(store))
    return pd.concat([_asked_runs(study, name) for name in study.experiments], ignore_index=True)


def write_report(
    runs: pd.DataFrame | None = None,
    folder: FilePath = "report",
    *,
    baseline: str | None = None,
    only: str | Sequence[str] = (),
    hide: str | Sequence[str] = (),
    rename: Mapping[str, str] | str | Sequence[str] = (),
    suite: str | Sequence[str] = (),
    instances: str | Sequence[str] = (),
    seeds: int | None = None,
    last: bool = False,
    at: float | None = None,
    published: FilePath | None = None,
    experiment: str | Sequence[str] = (),
    store: StorePlace = None,
    files: str | Sequence[str] = (),
    no_notes: bool = False,
    bold: bool = False,
    math: bool = False,
    style: Styles = (),
    width: str | None = None,
) -> Path:
    """Write a report, as `iga report` does. It ranks and tests only what is chosen.

    Parameters
    ----------
    runs
        From `iga.run` or `iga.load_runs`, or some of their rows. By default they are read.
    folder
        Where to write. The folder is made if need be, and other files in it are left alone.
    baseline
        The label that the others are compared with. By default `iga`, or else the first.
    only, hide
        Labels or globs of the configurations to show, in that order, and to leave out.
    rename
        New names by label.
    suite, instances
        Only the runs on these suites or sets, and on instances that match these globs.
    seeds
        Only the runs with the first N seeds, for this N.
    last
        Only the configurations that the last command asked for.
    at
        Score every run as it stood after this many CPU seconds.
    published
        A file of others' results, with method, instance, cost and perhaps seconds.
    experiment, store
        Without `runs`: one or several experiments to read, as in `load_runs`.
    files
        Write only these tables and plots, such as `table2`. All other files stay as they are.
    no_notes
        Whether tables have no notes.
    bold
        Whether the best of the figures that a reader compares are bold.
    math
        Whether text between dollar signs in the names of `rename` is maths.
    style
        A matplotlib style to lay over ours: a name, a file or a dict, or a list of them.
    width
        The width of the plots, in pt, in, cm or mm, as in `"8cm"`.

    Returns
    -------
    Path
        The report's page. With `files`, its folder.

    Raises
    ------
    InputError
        If there are no runs, a label or a filter matches nothing, or the table is refused.
    IgaError
        If the folder cannot be written.
    """
    from iga.report.page import build, output  # A study does not wait for matplotlib.

    names = rename if isinstance(rename, Mapping) else _several(rename)
    table = None if published is None else Path(published)
    choices = Choices(
        baseline=baseline,
        only=_several(only),
        hide=_several(hide),
        rename=names,
        at=at,
        published=table,
        suite=_several(suite),
        instances=_several(instances),
        seeds=seeds,
        last=last,
        math=math,
    )
    presentation = Presentation(_several(files), no_notes, bold, style, width)
    if runs is None:
        report = build.build_report(_several(experiment), choices, store, presentation.wanted)
    elif experiment or store:
        raise InputError("give either runs, or the experiment and store to read them from")
    else:
        report = build.report_of(checked_runs(runs), choices, None, presentation.wanted)
    output.write_report(report, Path(folder), presentation)
    return Path(folder) if files else Path(folder, "index.html")


def _several(texts: str | Sequence[str] | None) -> list[str]:
    several = [texts] if isinstance(texts, str | int) else () if texts is None else texts
    return list(map(str, several))  # The paper's sets have names such as 4.


def _variants_of(solvers: Mapping[str, Solver], folder: Path | None) -> list[Variant]:
    if not isinstance(solvers, Mapping):
        raise InputError('solvers must give a name to each function, as in {"mine": mine}')
    for name in solvers:
        if not isinstance(name, str) or not re.fullmatch(r"\S(.{0,98}\S)?", name):
            raise InputError(f"a solver's name must be a text of 1 to 100 characters, not {name!r}")
        if name in variant_names(folder):
            raise InputError(f"{name} is the name of a variant: give your solver another")
    return [Variant(name, {}, folder, Function.of(name, own)) for name, own in solvers.items()]


def _check_modules(planned: Plan, imported: set[str]) -> None:
    """A variant may name code in a module that the caller has imported, and perhaps changed."""
    jobs = [*planned.jobs, *planned.side_jobs, *planned.samples]
    targets = {
        text: job.settings.variant.name
        for job in jobs
        if job.settings.code.is_foreign
        for key, text in job.settings.variant.texts()
        if key.endswith("_target_")
        and text.rpartition(".")[0] in imported
        and not text.startswith("iga.")
    }
    for target, variant in targets.items():
        Function.of(variant, get_object(target))


def _asked_runs(study: Study, name: str) -> pd.DataFrame:
    experiment = Experiment.open(study.store, name)
    asked = {it.configuration.key for it in experiment.parents.values() if it.asked == study.asked}
    runs = runs_of(experiment, lambda configuration: configuration.key in asked)
    return runs[[key in study.runs for key in zip(runs["instance_key"], runs["seed"], strict=True)]]


@contextmanager
def _imports_undone() -> Iterator[None]:
    """A variant's module may be edited before the next call, which must then import it anew."""
    path, modules = list(sys.path), set(sys.modules)
    sys.path.append(os.getcwd())
    try:
        yield
    finally:
        sys.path[:] = path
        for name in sys.modules.keys() - modules:
            file = Path(getattr(sys.modules[name], "__file__", None) or PACKAGE).resolve()
            if file.suffix == ".py" and not (file.is_relative_to(PACKAGE) or is_library(file)):
                del sys.modules[name]
