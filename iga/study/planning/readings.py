"""Readings of the paper: random choices for all that it leaves open, with a number as the seed."""

import random
from typing import Any

from omegaconf import OmegaConf

from iga.common.errors import InputError
from iga.solver.variants import Variant, flattened, load_variant, variant_of

_CHOICES = {
    "decoder.scale": ("instance", "fixed"),
    "decoder.rank_ties": ("lowest", "dense", "mean", "column"),
    "decoder.hill_climber_ties": ("earlier", "later"),
    "genetic.mutation.per": ("position", "child"),
    "genetic.replacement.first_in_ties": ("children", "survivors"),
    "genetic.replacement.duplicates": ("kept", "same_order", "same_cost"),
}
# Only ratios matter, so w1 stays from 0 to 100. These are powers of ten.
_W2_DECADES, _SHARE_OF_W2_DECADES = (1.5, 4), (-3, 0)
_EITHER_SIGN = 1 / 3  # The share of the ranges of w3 and w4 that reach as far below 0 as above.


def drawn(number: int) -> dict[str, Any]:
    """Draw a value for each setting that the paper leaves open. A number always gives the same."""
    draw = random.Random(number).random  # The one stream that Python promises not to change.

    def log_uniform(low: float, high: float, unit: float = 1) -> float:
        return float(f"{unit * 10 ** (low + (high - low) * draw()):.2g}")

    reading: dict[str, Any] = {
        name: values[int(draw() * len(values))] for name, values in _CHOICES.items()
    }
    highest = log_uniform(*_W2_DECADES)
    reading["decoder.weights.newly_covered"] = [0, highest]
    for name in ("size", "already_covered"):
        end = log_uniform(*_SHARE_OF_W2_DECADES, highest)
        reading[f"decoder.weights.{name}"] = [-end if draw() < _EITHER_SIGN else 0, end]
    reading["decoder.weights.redundant_cost"] = reading["decoder.weights.already_covered"]  # w4
    return reading


def under_reading(variant: Variant, number: int) -> Variant:
    """Give the variant with the paper's open points set as `reading=number` draws them.

    Refuse it if the user has changed one of those settings, or if it is not the paper's algorithm.
    """
    current = dict(flattened(variant.settings))
    usual = dict(flattened(load_variant(variant.name, None, variant.folder).settings))
    if not current.keys() >= _CHOICES.keys():
        raise InputError(f"reading needs the paper's algorithm and decoder, not {variant.name}")
    settings = OmegaConf.create(variant.settings)
    for name, value in drawn(number).items():
        if current.get(name) != usual.get(name):
            raise InputError(f"reading draws {name}, so variant.{name} cannot be set as well")
        if name in current:
            OmegaConf.update(settings, name, value)
    return variant_of(variant.name, OmegaConf.to_container(settings), variant.folder)
