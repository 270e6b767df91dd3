"""JSON: sets by name or in a list, each a list of elements or an object with a cost."""

import json
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from iga.common.errors import InputError
from iga.common.wording import listed
from iga.problem.limits import MAX_DOCUMENT_BYTES, check_size
from iga.problem.problem import Problem
from iga.problem.readers import headings
from iga.problem.readers.elements import note_near_names
from iga.problem.readers.foreign import GraphError
from iga.problem.readers.graphs import refuse_named_graph
from iga.problem.readers.headings import COST, COVERS, ELEMENT, NAME, places
from iga.problem.readers.source import AmbiguousError, Options, Source, formats
from iga.problem.readers.transposing import assume_sets

_SETS = (r"(sub)?sets|columns", *COVERS)
_UNIVERSE = (r"universe|elements|items|rows",)


def begins(text: str) -> bool:
    return bool(re.match(r'\s*(\{\s*["\'}]|\[\s*[\[{\]])', text))


def read(source: Source) -> Problem:
    if len(source.text) > MAX_DOCUMENT_BYTES:
        raise InputError(f"the JSON is longer than the limit of {MAX_DOCUMENT_BYTES:,} bytes")
    try:
        whole = json.loads(source.text, object_pairs_hook=_once_each)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}: this is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be a list of sets") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the JSON holds a number with too many digits") from None
    sets, costs, names, universe = _unwrapped(whole, source.notes)
    if not isinstance(sets, dict | list):
        raise InputError('the JSON must hold sets, as in {"a": [1, 2], "b": [2, 3]}')
    check_size(columns=len(sets))
    keys = list(sets) if isinstance(sets, dict) else None
    members = list(sets.values()) if isinstance(sets, dict) else sets
    is_bare = sets is whole and not any(isinstance(member, dict) for member in members)
    if members and all(isinstance(member, dict) for member in members):
        if costs is not None:
            raise InputError("the costs must stand with the sets, where those are objects")
        members, costs, own_names = _from_objects(members, source)
        names = names or keys or own_names
    lists = [_elements(member, keys[at] if keys else at + 1) for at, member in enumerate(members)]
    lost = _check_lists(
        lists, universe, may_be_table=not source.is_named, are_named=bool(names or keys)
    )
    texts = {element: None for own in lists for element in own if isinstance(element, str)}
    note_near_names(texts, source.notes)
    names = _one_for_each(names, keys, len(lists), "name") or keys
    given: Any = _once_each(zip(map(str, names), lists, strict=True)) if names else lists
    if names and costs is None and not source.is_named:
        refuse_named_graph(given)
    costs = _one_for_each(costs, keys or names, len(lists), "cost")
    for cost in [cost for cost in costs or [] if type(cost) not in (int, float)][:1]:
        raise InputError(f"the cost {str(cost)[:40]!r} is not a JSON number")
    if is_bare:
        assume_sets(source, "list")
    problem = Problem.from_sets(given, costs)
    problem.skipped = np.array(lost, object)
    return problem


def _once_each(pairs: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"{key[:40]!r} stands twice")
        found[key] = value
    return found


def _unwrapped(whole: Any, notes: list[str]) -> tuple[Any, Any, Any, Any]:
    """The sets, and the costs, names and universe that stand beside them."""
    if not isinstance(whole, dict):
        return whole, None, None, None
    if whole.keys() >= {"directed", "nodes"}:
        raise GraphError("a graph in networkx's JSON")
    keys, values = list(whole), list(whole.values())
    holders = [at for at in places(_SETS, keys) if _holds_sets(values[at])]
    if not holders:
        roles = places(NAME + COST + COVERS + ELEMENT + _UNIVERSE, keys)
        if (
            len(roles) > 1
            and places(COST + COVERS + ELEMENT + _UNIVERSE, keys)
            and len(roles) == len(keys)
        ):
            raise InputError(f"the keys {listed(keys)} look like headings, but none holds lists")
        for at in places(COST[:1], keys):
            raise InputError(f"{keys[at]!r} stands among the sets; put those under the key 'sets'")
        return whole, None, None, None
    others = [key if at != holders[0] else "" for at, key in enumerate(keys)]
    names = [at for at in places(NAME, others) if isinstance(values[at], dict | list)]
    universe = [at for at in places(_UNIVERSE, others) if isinstance(values[at], int | list)]
    used = [
        holders[0],
        headings.cost_place(others),
        *(next(iter(each), None) for each in (names, universe)),
    ]
    unused = {key: value for at, (key, value) in enumerate(whole.items()) if at not in used}
    for key in filter(unused.get, unused):
        headings.check_no_condition(key)
    notes += [f"not used: {listed(map(repr, unused))}"] * bool(unused)
    sets, costs, name, every = (None if at is None else values[at] for at in used)
    return sets, costs, name, every


def _holds_sets(value: Any) -> bool:
    members = value.values() if isinstance(value, dict) else value
    return (
        isinstance(value, dict | list)
        and bool(value)
        and all(isinstance(each, dict | list) for each in members)
    )


def _from_objects(objects: list[dict[str, Any]], source: Source) -> tuple[Any, Any, Any]:
    """Their lists, costs and names."""
    keys = list(dict.fromkeys(key for each in objects for key in each))
    found = [
        at
        for at in places((*COVERS, "(sub)?set"), keys)
        if isinstance(objects[0].get(keys[at]), list)
    ]
    if len(found) != 1:
        raise InputError("each set needs one list of elements, under a key such as 'covers'")
    names = [at for at in places(NAME, keys) if at != found[0]]
    used = [found[0], headings.cost_place(keys), next(iter(names), None)]
    unused = {
        key: [str(each.get(key, "")) for each in objects]
        for at, key in enumerate(keys)
        if at not in used
    }
    headings.account_for(unused, used[1] is not None, source)
    lists, costs, name = (
        None if at is None else [each.get(keys[at]) for each in objects] for at in used
    )
    return lists, costs, name


def _elements(member: Any, name: object) -> list[Any]:
    if not isinstance(member, list):
        raise InputError(f"set {name!r} is {str(member)[:40]!r}, not a list of elements")
    return [_element(item, name) for item in member]


def _element(item: Any, name: object) -> Any:
    """A list of numbers, such as a point, is one element."""
    parts = item if isinstance(item, list) else [item]
    if not all(type(part) in (str, int, float) and part == part for part in parts):
        raise InputError(f"set {name!r} holds something other than a name or a number")
    return tuple(item) if isinstance(item, list) else item


def _check_lists(
    lists: list[list[Any]], universe: Any, may_be_table: bool, are_named: bool
) -> list[str]:
    """Gives the elements of the universe that are in no set."""
    elements = {element for own in lists for element in own}
    if len(set(map(str, elements))) < len(elements):
        raise InputError("an element is written both as a number and as text")
    widths = set(map(len, lists))
    if may_be_table and len(widths) == 1 and elements <= {0, 1} and max(widths) > len(elements):
        raise AmbiguousError(
            "these look like lines of a 0/1 matrix", formats("matrix", "set-matrix")
        )
    is_pairs = widths == {2} and not {own[0] for own in lists} & {own[1] for own in lists}
    if may_be_table and is_pairs and not are_named:
        why = "these may be pairs of set and element, which are read only from a table"
        raise AmbiguousError(why, {Options("json"): "each pair as a set of two"})
    if isinstance(universe, list):
        wanted = dict.fromkeys(_elements(universe, "universe"))
        for element in sorted(elements - wanted.keys(), key=str)[:1]:
            raise InputError(f"the element {element!r} is not in the universe")
        return [str(element) for element in wanted if element not in elements]
    if universe is not None and universe != len(elements):
        raise InputError(f"the sets hold {len(elements)} elements, not the {universe} announced")
    return []


def _one_for_each(given: Any, keys: list[Any] | None, count: int, what: str) -> list[Any] | None:
    if isinstance(given, dict) and keys and set(given) == set(map(str, keys)):
        return [given[str(key)] for key in keys]
    if given is None or (isinstance(given, list) and len(given) == count and None not in given):
        return given
    raise InputError(f"there must be one {what} for each of the {count} sets")
