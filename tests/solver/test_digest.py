"""Every small edit to a function from a script or a notebook starts new runs."""

import ast
import copy

import pytest

from iga.solver.function import Function

SAMPLES = {
    "calls": """
def pick(items, /, size=2, *more, dear=False, cheap=False, **rest):
    return sorted(items, reverse=dear)[:size], cheap, more, rest

def mine(problem, run):
    try:
        first = pick([1, 2], dear=True)
        second = pick((3, 4.5), size=-1, cheap=None)
    except KeyError:
        return {"a": f"{run.seed:3d} {problem!r}"}
    for place, item in enumerate(first):
        if place < 1 and item not in second:
            continue
        run.count(place + 1)
    return [it * 2 for it in second if it is not None], lambda x, y=0: x - y
""",
    "wrappers": """
from functools import partial, update_wrapper, wraps
import numba
import numpy as np

def search(problem, run, tries, greedy=True):
    return tries, greedy

def times(count):
    def decorate(function):
        @wraps(function)
        def repeated(*given):
            return [function(*given) for _ in range(count)]
        return repeated
    return decorate

@times(3)
def noisy(value):
    return value + 1

@numba.njit(fastmath=True)
def compiled(value):
    return value / 2

WEIGHTS = {"a": 1, "b": 2}.items()
rounded = np.vectorize(lambda value: value * 3, otypes="f")
inner = update_wrapper(partial(search, tries=5, greedy=False), search)

def mine(problem, run):
    return inner(problem, run), noisy(1), compiled(2.0), WEIGHTS, rounded
""",
    "objects": """
import dataclasses, enum
import numpy as np

class Mode(enum.Enum):
    FAST = 1
    SLOW = 2

@dataclasses.dataclass
class Search:
    rate: float = 0.5
    mode: Mode = Mode.FAST
    table = np.array([[1, 2], [3, 4]]) + 1

    @property
    def doubled(self):
        return self.rate * 2

    def __call__(self, problem, run):
        return self.doubled, self.mode, self.table, {"x", "y"}

mine = Search(rate=0.25)
""",
}
SWAPS = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Add, ast.Div: ast.FloorDiv, ast.And: ast.Or,
    ast.Lt: ast.LtE, ast.NotIn: ast.In, ast.IsNot: ast.Is, ast.USub: ast.UAdd,
    ast.Continue: ast.Break,
}  # fmt: skip
OTHER_NAMES = {"dear": "cheap", "cheap": "dear", "size": "cheap", "fastmath": "nogil"}
OTHER_NAMES |= {"first": "second", "KeyError": "OSError", "seed": "cost", "FAST": "SLOW", "x": "y"}


def changed_values(node, field, value):
    if type(value) in SWAPS:
        yield SWAPS[type(value)]()
    elif isinstance(node, ast.Constant) and field == "value":
        yield {bool: not value, str: "d" if value == "f" else f"{value}1"}.get(type(value), 7)
    elif isinstance(value, str) and value in OTHER_NAMES:
        yield OTHER_NAMES[value]
    elif field == "conversion" and value > 0:
        yield ord("s")
    elif isinstance(node, ast.arguments) and field in ("vararg", "kwarg") and value:
        yield None
    elif isinstance(value, list):
        for place, item in enumerate(value):
            if type(item) in SWAPS:
                yield [*value[:place], SWAPS[type(item)](), *value[place + 1 :]]


def mutants(source):
    tree = ast.parse(source)
    for place, node in enumerate(ast.walk(tree)):
        for field, value in ast.iter_fields(node):
            for other in changed_values(node, field, value):
                setattr(list(ast.walk(mutant := copy.deepcopy(tree)))[place], field, other)
                yield ast.unparse(mutant)
    # The end of a try block moves, while the instructions stay.
    moved = "        second = pick((3, 4.5), size=-1, cheap=None)\n"
    if moved in source:
        yield source.replace(moved, "").replace("    for place", f"    else:\n{moved}    for place")


def solver_of(source):
    exec(source, names := {"__name__": "__main__"})
    return names["mine"]


@pytest.mark.parametrize("sample", SAMPLES)
def test_each_small_edit_changes_the_digest(sample):
    source, tried = SAMPLES[sample], 0
    digest = Function.of("mine", solver_of(source)).digest
    assert Function.of("mine", solver_of(ast.unparse(ast.parse(source)))).digest == digest
    for mutant in mutants(source):
        try:
            solver = solver_of(mutant)
        except (SyntaxError, NameError, TypeError, AttributeError):
            continue
        tried += 1
        assert Function.of("mine", solver).digest != digest, mutant
    assert tried > 12


def test_what_numba_has_compiled_so_far_is_no_edit():
    solver = solver_of(SAMPLES["wrappers"])
    before = Function.of("mine", solver).digest
    solver(None, None)
    assert Function.of("mine", solver).digest == before
