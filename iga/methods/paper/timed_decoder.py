"""Keeps a decoder to the clock, even where one generation takes longer than the time left."""

import numpy as np

from iga.common.arrays import Floats, Indices
from iga.genetic.decoder import Decoder
from iga.solver.clock import Clock

_SLICE_SECONDS = 0.02


class TimedDecoder:
    """Decodes a batch in slices. Once time is up, the individuals that remain cost infinity."""

    def __init__(self, decoder: Decoder, clock: Clock, show_progress: bool) -> None:
        self.order_length, self.weight_ranges = decoder.order_length, decoder.weight_ranges
        self.evaluations = 0
        self._decoder, self._clock, self._show_progress = decoder, clock, show_progress
        self._slice, self._best = 1, np.inf

    def costs(self, orders: Indices, weights: Floats) -> Floats:
        parts, done = [], 0
        while done < len(orders) and not (self.evaluations and self._clock.expired()):
            began, end = self._clock.wall_seconds, min(done + self._slice, len(orders))
            parts.append(np.ravel(self._decoder.costs(orders[done:end], weights[done:end])))
            seconds = max(self._clock.wall_seconds - began, 1e-6)
            self._slice = 1 + int((end - done) * _SLICE_SECONDS / seconds)
            self.evaluations += end - done
            done = end
        costs = np.concatenate([*parts, np.full(len(orders) - done, np.inf)])
        if self._show_progress and costs.min() < self._best:
            self._best = costs.min()
            self._clock.progress(self._best, None)
        return costs
