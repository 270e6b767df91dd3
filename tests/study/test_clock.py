"""No run pays for the process's start-up, or for what another run has left behind."""

import os

import pytest

import iga
from tests.study.solvers import sweep, write_solvers
from tests.support import needs_forks, write_files
from tests.systems import command_on

FUNCTIONS = """
import ctypes, os, signal, sys, threading

def note(run):
    print(os.getppid(), file=open(f"pids {sys._getframe(1).f_code.co_name}", "a"), flush=True)
    run.offer(poor(run.problem))

def importing(problem, run):
    import slow
    known = set(sys.modules)
    note(run)
    assert set(sys.modules) == known, "the harness was not warmed up"

def threaded(problem, run):
    threading.Thread(target=burn, args=[600], daemon=True).start()
    note(run)

def native(problem, run):
    libc, lock = ctypes.CDLL(None), ctypes.pointer(ctypes.c_int())
    globals()["lock"] = lock
    libc.pthread_spin_init(lock, 0), libc.pthread_spin_lock(lock)
    libc.pthread_create(ctypes.byref(ctypes.c_ulong()), None, libc.pthread_spin_lock, lock)
    note(run)

def ticking(problem, run):
    signal.signal(signal.SIGALRM, lambda *_: burn(0.01))
    signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
    note(run)
"""


@pytest.mark.slow
@needs_forks
def test_start_up_is_not_timed_and_an_unclean_worker_is_replaced(work, succeed):
    write_solvers(work, FUNCTIONS)
    write_files(work, {"mine/slow.py": "import algo\nalgo.burn(0.6)"})
    variants = ["importing", "threaded", "native", "ticking"]
    succeed(*sweep(variants, "instances=demo11", "seeds=2", "workers=1", "budget.seconds=0.3"))
    assert set(iga.load_runs()["outcome"]) == {"solved"}
    workers = [len(set((work / f"pids {name}").read_text().split())) for name in variants]
    assert workers == [1, 2, 2, 2]


STATEFUL = """
import builtins, random
import numpy as np

CACHE = {}

def remembering(problem, run, unused=0):
    run.log(inherited=len(CACHE) + hasattr(builtins, "mark"))
    run.log(drawn=random.random() + np.random.rand())
    CACHE[run.seed, unused] = builtins.mark = 1
    run.offer(poor(problem))

class Built:
    first = None

    def __init__(self, unused):
        Built.first, self.unused = Built.first or unused, unused

    def __call__(self, problem, run):
        assert Built.first == self.unused
        remembering(problem, run)
"""
SWEEP = "++variant.unused=1,2", "instances=demo11", "seeds=2", "workers=1"


@pytest.mark.slow
@pytest.mark.parametrize(
    "start",
    ["", "import threading; threading.Timer(600, int).start()\n"],
    ids=["forked", "threaded"],
)
@needs_forks
def test_no_run_inherits_the_state_of_another(work, succeed, start):
    write_solvers(
        work,
        f"import os\nif os.getsid(0) == os.getpid() != {os.getpid()}:\n    pass; {start}\n"
        + STATEFUL,
    )
    write_files(work, {"mine/variant/built.yaml": "_target_: algo.Built"})
    succeed(*sweep(["remembering", "built"], *SWEEP))
    runs = iga.load_runs()
    assert runs["inherited"].tolist() == [0] * 8
    assert runs.groupby("seed")["drawn"].nunique().tolist() == [1, 1]
    assert runs["drawn"].nunique() == 2


@pytest.mark.slow
def test_without_forks_each_configuration_starts_afresh(work):
    write_solvers(work, STATEFUL)
    command_on("macOS", work, *sweep(["remembering"], *SWEEP))
    assert iga.load_runs()["inherited"].tolist() == [0, 2, 0, 2]


COMPILED = """
import numba
from numba.experimental import jitclass

ROWS = 0

@jitclass([("total", numba.int64)])
class Counter:
    def __init__(self):
        self.total = 0

@numba.njit
def add(counter, step):
    counter.total += step
    return counter.total

@numba.njit
def rows():
    return ROWS

def compiling(problem, run):
    global ROWS
    run.log(was_compiled=len(add.signatures))
    ROWS = problem.n_rows
    assert (add(Counter(), 2), rows()) == (2, problem.n_rows)
    run.offer(poor(problem))
"""


@pytest.mark.slow
@needs_forks
def test_numbas_code_is_kept_between_runs_unless_a_run_has_set_its_globals(work, succeed):
    write_solvers(work, COMPILED)
    succeed(*sweep(["compiling"], "instances=[demo11,demo21]", "seeds=2", "workers=1"))
    assert iga.load_runs()["was_compiled"].tolist() == [0, 1, 1, 1]


@pytest.mark.slow
def test_no_run_pays_for_collecting_what_was_imported_or_compiled(work, succeed):
    late = """
import gc, numba

def late(problem, run):
    import heavy
    run.log(imported=len(gc.get_objects()))
    numba.njit(lambda: np.arange(3).sum())()
    run.log(compiled=len(gc.get_objects()))
    run.offer(poor(problem))
"""
    write_solvers(work, "import numpy as np" + late)
    write_files(work, {"mine/heavy.py": "LISTS = [[] for _ in range(100_000)]"})
    succeed(*sweep(["late"], "instances=demo11", "seeds=1"))
    assert iga.load_runs()[["imported", "compiled"]].max(axis=None) < 5000
