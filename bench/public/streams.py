"""The table of generated streams, on which `replay` is told nothing."""
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..common import programs
from ..experiments import scoring
from .runner import Runner

RECORDS, SCORED_RECORDS = 60_000, 15_000
SEEDS = 1, 2, 3


@dataclass(frozen=True)
class Stream:
    ranks: Sequence[int]
    features: int
    observed: float
    noise: float
    more_flags: Sequence[object] = ()

    @property
    def flags(self) -> list[object]:
        subspaces = ['--clusters', len(self.ranks), '--rank', ','.join(map(str, self.ranks))]
        cells = ['--features', self.features, '--observed', self.observed, '--noise', self.noise]
        return ['--records', RECORDS, *subspaces, *cells, *self.more_flags]


STREAMS = {
    'sparse': Stream([4] * 5, features=50, observed=0.15, noise=0.01),
    'ranks': Stream([1, 2, 4, 6, 8], features=60, observed=0.5, noise=0.02),
    'rare': Stream([4] * 4, features=60, observed=0.4, noise=0.02, more_flags=['--shares', '50,30,18,2']),
    'many': Stream([3] * 25, features=50, observed=0.4, noise=0.02),
    'drift': Stream([3] * 3, features=40, observed=0.5, noise=0.05, more_flags=['--drift', RECORDS]),
}


def errors(runner: Runner, stream: Stream, seed: int) -> tuple[float, float]:
    """The end of the stream is scored, without the records whose few values would fit any subspace."""
    truth = runner.folder / 'truth.csv'
    programs.run([*runner.tool, 'generate', *stream.flags, '--seed', seed, '--output', runner.input, '--truth', truth])
    programs.run(runner.command('replay', '--label-column', 'label'))
    whole, shown, results = (pd.read_csv(path).tail(SCORED_RECORDS) for path in (truth, runner.input, runner.output))
    features = shown.filter(like='x').columns
    scored = shown[features].count(axis=1) > max(stream.ranks)
    return (
        scoring.label_error(pd.factorize(shown['label'][scored])[0], results['cluster'][scored].to_numpy(float)),
        scoring.fill_error(*(table[features][scored].to_numpy(float) for table in (whole, shown, results))),
    )


def worst_errors(runner: Runner, stream: Stream) -> list[str]:
    label_error, fill_error = np.max([errors(runner, stream, seed) for seed in SEEDS], axis=0)
    return [f'{label_error:.2%}', f'{fill_error:.3f}']
