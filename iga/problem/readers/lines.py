"""A file's numbers line by line, from its first line or from below its header."""

import numpy as np

from iga.common.arrays import Floats, Integers
from iga.problem.convert import Incidence
from iga.problem.problem import Problem
from iga.problem.readers import evidence
from iga.problem.readers.evidence import ODD, MisfitError
from iga.problem.readers.tokens import Tokens

_WIDEST_GUESS = 100  # The wider the first numbers range, the less likely one hits a size by chance.


class Lines:
    def __init__(self, tokens: Tokens, has_header: bool, is_split: bool = False) -> None:
        """A header that `is_split` has each size on a line of its own."""
        if tokens.has_unclear_commas:
            fault = "commas and spaces are mixed; write decimals with a point"
            raise MisfitError(fault, len(tokens.values) + 3, 0)
        lengths, values = tokens.line_lengths, tokens.values
        is_split |= len(lengths) > 2 and lengths[:2].max() == 1 and len(lengths) - 2 in values[:2]
        self.lengths = lengths[has_header * (1 + is_split) :]
        self.shift = len(values) - int(self.lengths.sum())
        self.values, self.starts = values[self.shift :], self.lengths.cumsum() - self.lengths
        if has_header and not (len(self.lengths) and are_sizes(values[: self.shift], 2)):
            raise MisfitError("the first line must be two whole numbers, the sizes", 0, 0)
        self.reach = len(self.values) + 3  # Of a fault in a file that otherwise fits.
        self.header = [int(size) for size in values[: self.shift]]

    def require(self, holds: np.ndarray, fault: str) -> None:
        for line in np.flatnonzero(~holds)[:1]:
            raise MisfitError(fault, 0, self.shift + int(self.starts[line]))

    def numbers(self, places: Integers, count: int | None, what: str) -> tuple[Floats, int]:
        """Whole ones within `count`, and the lowest allowed: 0 if a 0 occurs, and else 1."""
        numbers: Floats = self.values[places]
        is_whole = (numbers >= 0) & (numbers < 2**53) & (numbers == np.floor(numbers))
        for place in places[~is_whole][:1]:
            fault = f"{self.values[place]:.15g} is not a whole number from 0"
            raise MisfitError(fault, 1, self.shift + int(place))
        lowest = int(numbers.min(initial=1) > 0)
        for place in places[numbers - lowest >= (count or np.inf)][:1]:
            fault = f"{what} {self.values[place]:.15g} is beyond the {count} of the header"
            raise MisfitError(f"{fault}, numbered from {lowest}", self.reach, self.shift + place)
        return numbers, lowest

    def problem(self, incidence: Incidence, costs: Floats | None) -> Problem:
        return evidence.fitted(incidence, costs, self.shift + self.starts, self.reach)

    def header_bits(self, most: float) -> float:
        """A size counts if it is that of the lines, or `most` reaches it."""
        met = [size * (size in (len(self.lengths), most)) for size in self.header]
        met[0] = met[0] and max(met[0], min(self.values[self.starts].max(), _WIDEST_GUESS))
        return evidence.header_bits(met, self.shift, self.lengths) - ODD * (self.shift == 1)


def are_sizes(numbers: Floats, most: int) -> bool:
    return len(numbers) <= most and all(size >= 1 and size.is_integer() for size in numbers)
