"""Tables with known answers: drawn from subspaces, or cut from a public data set."""
import zlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]

# The paper's experiments take 50 records of each class.
RECORDS_PER_CLUSTER = 50


@dataclass(frozen=True)
class Table:
    truth: Array  # records x features; NaN where even the data set has no value
    labels: NDArray[np.int64]
    rank: int  # the bound on each cluster's rank that the tool is told


@dataclass(frozen=True)
class Case:
    """One run's input. Results are averaged over the trials of each panel and setting."""

    panel: str
    setting: float | str
    trial: int
    table: Table
    observed: float
    flags: tuple[object, ...] = ()
    name: str = ''

    def shown(self, seed: int) -> Array:
        """The table with cells hidden at random, the same for every method."""
        draws = generator(seed, 'hidden', self.panel, self.trial).random(self.table.truth.shape)
        return np.where(draws < self.observed, self.table.truth, np.nan)


def generator(seed: int, *purpose: object) -> np.random.Generator:
    """Each purpose has its own random numbers, so that a case does not change when others are left out."""
    return np.random.default_rng([seed, zlib.crc32(repr(purpose).encode())])


def union(
    random: np.random.Generator,
    features: int = 100,
    clusters: int = 2,
    rank: int = 5,
    records: int = RECORDS_PER_CLUSTER,
    noise: float = 0,
) -> Table:
    """Records of unit variance from random subspaces. The defaults are the paper's synthetic setting."""
    signal = random.normal(size=(clusters, records, rank)) @ random.normal(
        scale=rank**-0.5, size=(clusters, rank, features)
    )
    order = random.permutation(clusters * records)
    return Table(
        (signal + random.normal(scale=noise, size=signal.shape)).reshape(-1, features)[order], order // records, rank
    )


def two_classes(random: np.random.Generator, source: Table) -> Table:
    """Some records of two classes, chosen among those that have enough."""
    classes = np.flatnonzero(np.bincount(source.labels) >= RECORDS_PER_CLUSTER)
    if len(classes) < 2:
        raise SystemExit(f'the data set needs two classes of at least {RECORDS_PER_CLUSTER} records')
    rows = [
        random.choice(np.flatnonzero(source.labels == label), RECORDS_PER_CLUSTER, replace=False)
        for label in random.choice(classes, 2, replace=False)
    ]
    order = random.permutation(np.concatenate(rows))
    return Table(source.truth[order], source.labels[order], source.rank)


@cache
def read(path: Path, rank: int) -> Table:
    if not path.is_file():
        raise SystemExit(f'{path} is missing: bench/README.md lists the files of the data folder')
    frame = pd.read_csv(path)
    if 'label' not in frame:
        raise SystemExit(f'{path} has no column called label')
    return Table(frame.drop(columns='label').to_numpy(float), pd.factorize(frame['label'])[0], rank)
