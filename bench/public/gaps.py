"""Chooses the cells to hide, and scores their fills. A data set's name seeds the choice, so every run hides alike."""
import zlib

import numpy as np

from .datasets import Array, Dataset, Mask

POINT_SHARE = 0.2

# A feature's outages have log-uniform lengths in this range of rows, and cover this share of it.
SHORTEST_OUTAGE, LONGEST_OUTAGE, OUTAGE_SHARE = 4, 256, 0.15

# All features fall silent together once in so many rows, for up to so many.
BLACKOUT_INTERVAL, LONGEST_BLACKOUT = 450, 8


def generator(name: str, purpose: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(f'{name} {purpose}'.encode()))


def points(data: Dataset, share: float = POINT_SHARE) -> Mask:
    return generator(data.name, 'points').random(data.values.shape) < share


def outages(data: Dataset) -> Mask:
    random, rows = generator(data.name, 'outages'), len(data.values)
    hidden = np.full(data.values.shape, False)
    for feature in hidden.T:
        while np.count_nonzero(feature) / rows < OUTAGE_SHARE:
            onset = int(random.integers(rows))
            length = int(SHORTEST_OUTAGE * (LONGEST_OUTAGE / SHORTEST_OUTAGE) ** random.random())
            feature[onset:][:length] = True
    for onset in random.integers(rows, size=rows // BLACKOUT_INTERVAL):
        hidden[onset:][: random.integers(1, LONGEST_BLACKOUT + 1)] = True
    return hidden


def fill_error(data: Dataset, hidden: Mask, filled: Array) -> float:
    """The root mean square error in each feature's standard deviations. An empty fill counts as the feature's mean."""
    spread = np.nanstd(data.values, axis=0, ddof=1)
    misses = np.where(np.isnan(filled), np.nanmean(data.without(hidden).values, axis=0), filled) - data.values
    scored = hidden & ~np.isnan(data.values) & (spread > 0)
    return float(np.sqrt(np.mean(np.square(misses[scored] / spread[scored.nonzero()[1]]))))


def coverage(data: Dataset, hidden: Mask, filled: Array, deviations: Array) -> float:
    """The share of hidden values inside their fills' 95% intervals. An exact fill counts in spite of rounding."""
    scored = hidden & ~np.isnan(data.values)
    return float(np.mean(np.abs(filled - data.values)[scored] <= 1.96 * deviations[scored] + 1e-9))
