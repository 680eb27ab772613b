"""Reads the data folder. bench/README.md gives its layout."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

SUFFIX = '.csv.gz'

# The tool is given the stamps, and never the answers.
STAMPS, ANSWERS = ['time', 'unit'], ['label', 'train']


@dataclass(frozen=True)
class Dataset:
    """One file. `values` has a row for each record, and NaN where even the source has no value."""

    name: str
    features: list[str]
    values: Array
    others: pd.DataFrame

    @property
    def labels(self) -> NDArray[np.int64]:
        return pd.factorize(self.column('label'))[0]

    def column(self, name: str) -> pd.Series:
        if name not in self.others:
            raise SystemExit(f'{self.name}{SUFFIX} has no column called {name}')
        return self.others[name]

    def rows(self, chosen: Mask | NDArray[np.int64]) -> 'Dataset':
        return Dataset(self.name, self.features, self.values[chosen], self.others.iloc[chosen].reset_index(drop=True))

    def without(self, hidden: Mask) -> 'Dataset':
        return Dataset(self.name, self.features, np.where(hidden, np.nan, self.values), self.others)

    def write_input(self, path: Path) -> None:
        frame = self.others.filter(STAMPS).join(pd.DataFrame(self.values, columns=self.features))
        frame.to_csv(path, index=False, float_format='%.9g')


def require(path: Path) -> Path:
    if not path.exists():
        raise SystemExit(f'{path} is missing: bench/README.md gives the layout of the data folder')
    return path


def name_of(path: Path) -> str:
    return path.name.removesuffix(SUFFIX)


def read(path: Path) -> Dataset:
    frame = pd.read_csv(require(path))
    others = frame.filter(STAMPS + ANSWERS)
    measured = frame.drop(columns=others.columns)
    return Dataset(name_of(path), list(measured.columns), measured.to_numpy(float), others)


def read_all(folder: Path) -> list[Dataset]:
    if not (paths := sorted(folder.glob('*' + SUFFIX))):
        raise SystemExit(f'{folder} has no {SUFFIX} files')
    return [read(path) for path in paths]
