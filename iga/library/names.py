"""Matching the names in a user's table of results to the instances of a study."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import PurePath

from iga.common.errors import InputError
from iga.common.wording import listed
from iga.library.catalogue import catalogue_entry


class InstanceNames:
    """An instance goes by its path, its file's name or stem, or the paper's name, in any case."""

    def __init__(self, instances: Iterable[str]) -> None:
        self._by_spelling: dict[str, set[str]] = defaultdict(set)
        for instance in instances:
            path = PurePath(instance)
            entry = catalogue_entry(path.name)
            if entry is None or path.name != entry.label:  # The stem of 4.2 would be 4.
                spellings = [instance, path.name, path.stem, path.name.partition(".")[0]]
            else:
                spellings = [instance]
            for spelling in [*spellings, *([entry.name, entry.label] if entry else [])]:
                self._by_spelling[spelling.casefold()].add(instance)

    @property
    def spellings(self) -> list[str]:
        return list(self._by_spelling)

    def __contains__(self, spelling: str) -> bool:
        return bool(self._candidates(spelling))

    def find(self, spelling: str) -> str | None:
        """The instance that is meant, if any. A name that fits several is refused."""
        candidates = self._candidates(spelling)
        if len(candidates := {spelling} & candidates or candidates) > 1:
            raise InputError(f"{spelling} could mean {listed(sorted(candidates), comma=' or ')}")
        return next(iter(candidates), None)

    def _candidates(self, spelling: str) -> set[str]:
        folded, known = spelling.casefold(), self._by_spelling
        return known.get(folded) or known.get(folded.removesuffix(".txt"), set())
