"""Files of other kinds, which are named and refused. We have no readers for them."""

import re

from iga.common.errors import InputError
from iga.problem.readers.source import Advice, AmbiguousError

_HEAD = 200_000
_NEVER_PROBLEMS = {
    r"(?i)\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)": (
        "this is a web page, not a problem; a download may have failed"
    ),
    r"\s*version https://(git-lfs|hawser)\.github\.com/spec/": (
        "this is a Git LFS pointer, which stands in for the data. Fetch the file with "
        "`git lfs pull`, or download it by itself"
    ),
}
_GRAPHS = {
    "a DIMACS graph": r"^ *p +(edges?|col|sp|tw|td|vc|cep|max|min) +\d+ +\d|^(e \d+ \d+\n){2}",
    "a graph as an edge list": r"^\S+ \S+ \{('.*)?\}\n\S+ \S+ \{('.*)?\}$",  # From networkx.
    "a graph in GML, GraphML or Pajek's format": r"^graph\s*\[|<graphml\b|^\*[vV]ertices +\d",
}
# A hard clause; or a weight, literals of which one is negative, and a 0.
_WCNF = r"^ *(h( +-?\d+)+ +0 *$|\d+( +\d+)* +-\d+( +-?\d+)* +0 *$)"
_NO_CLAUSE = r"^ *\d(?!.* 0 *$).*\n"


class ForeignError(InputError):
    """Its message says all that can be done."""


class GraphError(AmbiguousError, ForeignError):
    def __init__(self, what: str, advice: Advice | None = None) -> None:
        super().__init__(
            f"this looks like {what}, not a covering problem. To make a vertex cover or a "
            'dominating set of it with networkx, see "Graphs" in docs/inputs.md',
            advice or {},
        )


def refuse_non_problem(text: str) -> None:
    for pattern, why in _NEVER_PROBLEMS.items():
        if re.match(pattern, text):
            raise InputError(why)


def refuse_by_words(text: str) -> None:
    """For a text that has none of our own layouts' keywords."""
    head = text[:_HEAD].replace("\t", " ")
    if re.search(r"(?m)^ *p +cnf +\d", head):
        raise ForeignError("this is a formula in DIMACS CNF, not a covering problem")
    for what, pattern in _GRAPHS.items():
        if re.search(pattern, head, re.MULTILINE):
            raise GraphError(what)
    lines = [line.split() for line in head.split("\n", 5000)[:5000] if line.strip()[:1].isalpha()]
    names = {line[0] for line in lines}
    if 6 <= len(names) == len(lines) < sum(map(len, lines)) and all(map(names.issuperset, lines)):
        raise GraphError("a graph as an adjacency list")
    has_clauses = re.search(_WCNF, head, re.MULTILINE) and not re.search(_NO_CLAUSE, head, re.M)
    if has_clauses or re.search(r"(?m)^ *p +wcnf ", head):
        raise ForeignError(
            "this is a MaxSAT formula in WCNF, which is not read. If it is a covering problem, "
            "write it as a table with the header name,cost,covers: a line for each variable, "
            "with its weight and the numbers of the hard clauses that hold it"
        )
