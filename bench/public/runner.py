"""Runs the tool on a data set, and reads its results."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..common import programs
from .datasets import Array, Dataset, Mask


@dataclass(frozen=True)
class Results:
    frame: pd.DataFrame
    features: list[str]

    @property
    def values(self) -> Array:
        return self.frame[self.features].to_numpy(float)

    @property
    def deviations(self) -> Array:
        return self.frame[[f'{feature}_sd' for feature in self.features]].to_numpy(float)

    @property
    def clusters(self) -> NDArray[np.int64]:
        """The records without a cluster form one of their own."""
        return pd.factorize(self.frame['cluster'])[0]

    @property
    def outliers(self) -> Mask:
        return self.frame['status'].eq('outlier').to_numpy()

    @property
    def scores(self) -> Array:
        return np.nan_to_num(self.frame['outlier_score'].to_numpy(float))


@dataclass(frozen=True)
class Runner:
    tool: programs.Command
    folder: Path

    @property
    def input(self) -> Path:
        return self.folder / 'input.csv'

    @property
    def output(self) -> Path:
        return self.folder / 'results.csv'

    def command(self, verb: str, *flags: object) -> programs.Command:
        return [*self.tool, verb, self.input, '--output', self.output, *flags]

    def answer(self, verb: str, data: Dataset, *flags: object) -> Results:
        data.write_input(self.input)
        programs.run(self.command(verb, *flags))
        results = Results(pd.read_csv(self.output, low_memory=False), data.features)
        observed = ~np.isnan(data.values)
        if len(results.frame) != len(observed):
            raise SystemExit(f'{verb} answered {len(results.frame)} of the {len(observed)} records of {data.name}')
        if not np.allclose(results.values[observed], data.values[observed], rtol=1e-7):
            raise SystemExit(f'{verb} changed an observed value of {data.name}')
        return results
