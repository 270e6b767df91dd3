"""iga debug"""

from iga.cli import parser_for
from iga.cli.run import add_study_arguments, own_files
from iga.common.errors import InputError

_EXAMPLES = """iga debug variant=mine instances=scp41 seed=3 budget.seconds=1 --config-dir mine
python -m cProfile -s tottime -m iga debug variant=mine instances=scp41 --config-dir mine"""


def main(arguments: list[str]) -> int:
    parser = parser_for("debug", _EXAMPLES)
    add_study_arguments(parser)
    options = parser.parse_intermixed_args(arguments)
    from iga.cli.solve import solver_errors
    from iga.common.progress import announce_compiling, say
    from iga.solver.build import build
    from iga.solver.global_generators import seed_globals
    from iga.solver.result import perform
    from iga.solver.run import Run
    from iga.study.planning.plan import plan

    announce_compiling()
    overrides = [
        "seeds=1",
        *options.overrides,
        "design=grid",
        "hydra/sweeper=basic",
        "++hydra.sweeper.params=null",
    ]
    folder, primary = own_files(options)
    jobs = plan(overrides, False, folder, primary=primary).jobs
    runs = [(job, *run) for job in jobs for run in job.runs]
    if len(runs) != 1:
        raise InputError(f"this asks for {len(runs)} runs: name one, as in instances=scp41 seed=3")
    ((job, case, seed),) = runs
    run = Run(case.problem(), seed, job.settings.budget)
    try:
        with solver_errors(job.settings.variant.name):
            solver = build(job.settings.variant)
            seed_globals(seed)
            result = perform(solver, run)
    finally:
        if run.output:
            say(f"The end of the program's output:\n{run.output}")
    figures = {"cost": result.cost, "cpu_seconds": result.cpu_seconds}
    figures |= {"evaluations": result.evaluations, **result.logged}
    print("\n".join(f"{name:<12} {value:.10g}" for name, value in figures.items()))
    if late := [step for step in result.trace if not run.budget.deadline.admits(step)]:
        say(f"Its last {len(late)} improvements came too late, and a study would not score them.")
    return 0
