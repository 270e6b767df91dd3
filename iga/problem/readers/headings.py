"""What the headings of a table, or the keys of a JSON object, stand for."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from iga.common import checks
from iga.common.errors import InputError
from iga.common.wording import listed
from iga.problem.readers.source import AmbiguousError, Options, Source

# Patterns for each role, the surest first.
NAME = (r"((sub)?set )?names?", r"(sub)?sets?( ?(id|no|number))?", r"id|label|key|column")
COST = (
    r"costs?",
    r"costs? ?([(\[].*|in \S+|[$€£¥]|eur|usd|gbp|chf)",
    r"(costs?|prices?|weights?)\b.*|(total|set|unit) (cost|price|weight)",
)
COVERS = (r"covers?|elements|items|rows|members|covered( (elements|items|rows))?",)
ELEMENT = (r"(element|item|row|member)( ?(id|name|no|number))?",)
NUMBERED = (r"(cover|element|item|row|member)s?[ .#]*\d+",)
SET_LABEL = re.compile(r"(sub)?sets?( ?(id|name))?|(s|(sub)?set|c|col|column|x) ?\d+")
ELEMENT_LABEL = re.compile(
    r"(element|item|row|member)s?( ?(id|name))?|(e|el|elem|element|item|r|row) ?\d+"
)
_CONDITION = re.compile(
    r"(is )?(required?|mandatory|must( \w+)?|forced?|fixed|(un)?available|(ex|in)cluded?|"
    r"forbid(den)?|allowed|active|enabled|disabled|banned|prohibited|preselected|locked|"
    r"(lock(ed)?|forced?|fixed) ?(in|out|open|closed)|demand)\??"
)
_ROLES = {"name": "set", "covers": "covers", "cost": "cost", "element": "element"}
_FLAGS = {
    **dict.fromkeys(("1", "x", "true", "yes", "y", "✓"), True),
    **dict.fromkeys(("0", "", "-", "false", "no", "n"), False),
}


@lru_cache(maxsize=1000)
def flag(cell: str) -> bool | None:
    """What a cell of a 0/1 matrix says; None if it is no such cell."""
    return _FLAGS.get(re.sub(r"^([01])([.,]0{0,2}|(\.0*)?e\+?0+)$", r"\1", cell.casefold()))


class _Assigned(str):
    """A heading that stands for what the user said, whatever its words."""

    meaning: str


def given_roles(given: object) -> tuple[tuple[str, str], ...]:
    """From `name=camera,covers=zones`, or a mapping. `covers` may be repeated, or be a list."""
    if isinstance(given, Mapping):
        listing = {role: it if isinstance(it, list) else [it] for role, it in given.items()}
        pairs = [(role, "" if it is None else str(it)) for role in listing for it in listing[role]]
    else:
        parts = re.split(r",(?=\s*\w+\s*=)", str(given)) if given else []
        pairs = [(role.strip(), it.strip()) for role, _, it in (p.partition("=") for p in parts)]
    roles = [role for role, _ in pairs]
    for role, heading in pairs:
        checks.one_of("a role in the headings", role, _ROLES)
        if (role != "cost" and not heading) or (role != "covers" and roles.count(role) > 1):
            raise InputError(f"the headings need one column for {role}, as in {role}=camera")
    if len({plain(it) for _, it in pairs}) < len(pairs) or {"covers", "element"} <= set(roles):
        raise InputError("the headings may give a column one role, and either covers or element")
    return tuple(pairs)


def assigned(cells: list[str], roles: Sequence[tuple[str, str]]) -> list[str]:
    """The header with these roles, which no other column then has. Empty if it lacks one."""
    wanted = {plain(heading): _ROLES[role] for role, heading in roles if heading}
    lists = COVERS + ELEMENT + NUMBERED
    rivals = [it for role, _ in roles for it in {"name": NAME, "cost": COST}.get(role, lists)]
    header = list(cells)
    for at, cell in enumerate(cells if roles else ()):
        if plain(cell) in wanted or places(rivals, [cell]):
            header[at] = own = _Assigned(cell)
            own.meaning = wanted.get(plain(cell), "")
    return header if wanted.keys() <= set(map(plain, cells)) else []


def plain(heading: str) -> str:
    if isinstance(heading, _Assigned):
        return heading.meaning
    return " ".join(re.sub(r"[_-]", " ", heading.casefold()).strip("#*`': \t").split())


def places(role: Sequence[str], headings: Sequence[str]) -> list[int]:
    """Those that could have the role, the surest first."""
    words = list(map(plain, headings))
    found = [at for pattern in role for at, word in enumerate(words) if re.fullmatch(pattern, word)]
    return list(dict.fromkeys(found))


def check_no_condition(heading: str, looks_like_one: bool = False) -> None:
    if looks_like_one or _CONDITION.fullmatch(plain(heading)):
        raise InputError(
            f"{heading!r} looks like a condition on the sets, which is not read. Remove it and "
            "name such sets with --require or --forbid, or else rename it"
            + ". Multi-cover is not planned"
            * ("demand" in plain(heading))
        )


def cost_place(headings: Sequence[str]) -> int | None:
    """One that is plainly the cost wins; among others, there is no telling."""
    for surest in range(1, len(COST) + 1):
        found = places(COST[:surest], headings)
        if len(found) > 1:
            one, other = (headings[at] for at in found[:2])
            advice = {Options(headings=(("cost", headings[at]),)): "" for at in found}
            raise AmbiguousError(f"{one!r} and {other!r} could each be the cost", advice)
        if found:
            return found[0]
    return None


def account_for(unused: Mapping[str, Sequence[str]], has_cost: bool, source: Source) -> None:
    """Refuse further columns that could change the problem, and name the rest."""
    for heading in [it for it in unused if len({cell.casefold() for cell in unused[it]}) > 1]:
        check_no_condition(heading)
    named = [it if it.startswith("no. ") else repr(it) for it in unused if any(unused[it])]
    unknown = [it for it in unused if not (places(NAME + COVERS, [it]) or it.startswith("no. "))]
    if unknown and not has_cost and "cost" not in dict(source.options.headings):
        raise AmbiguousError(
            f"call the column {unknown[0].casefold()!r} cost if it holds the costs, "
            "or remove it to have every set cost 1",
            {Options(headings=(("cost", heading),)): "" for heading in [*unknown, ""]},
        )
    if named:
        source.notes.append(f"not used: the column{'s' * (len(named) > 1)} {listed(named)}")
