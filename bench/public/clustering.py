"""The tables that compare clusters with known labels. Each function gives the cells of one row."""
from pathlib import Path
from statistics import mean, median

import numpy as np
import pandas as pd
from sklearn.metrics import adjusted_rand_score

from ..common import programs
from ..experiments import catalogue, scoring
from . import cluster_peers, datasets, gaps
from .datasets import Dataset
from .runner import Runner

SPARSE_RANK = 4
SPARSE_STREAM = ['--records', 60_000, '--features', 50, '--clusters', 5, '--rank', SPARSE_RANK, '--noise', 0.01]
SPARSE_SEEDS = 1, 2, 3


def agreement(runner: Runner, verb: str, data: Dataset, *flags: object) -> float:
    return adjusted_rand_score(data.labels, runner.answer(verb, data.without(gaps.points(data)), *flags).clusters)


def regimes(runner: Runner, folder: Path) -> list[str]:
    recordings = datasets.read_all(folder)
    return [f'{mean(agreement(runner, verb, data) for data in recordings):.2f}' for verb in ('fit', 'replay')]


def classes(runner: Runner, path: Path) -> list[str]:
    data = datasets.read(path)
    count = len(np.unique(data.labels))
    peers = cluster_peers.partitions(data.without(gaps.points(data)), count)
    best = max(adjusted_rand_score(data.labels, peer) for peer in peers)
    ours = agreement(runner, 'fit', data), agreement(runner, 'fit', data, '--clusters', count)
    return [f'{index:.2f}' for index in (*ours, best)]


def motions(runner: Runner, folder: Path) -> list[str]:
    """The cases are those of the experiment `hopkins`, in which the tool is told the count and a bound on the rank."""
    plan, cells = catalogue.Plan(folder.parent, trials=1, seed=0, quick=False), []
    for setting in {'complete': 1.0}, {'half hidden': 0.5}:
        errors = []
        for case in catalogue.motions(plan, 'Hopkins155', folder.name, setting):
            told = ['--clusters', len(set(case.table.labels)), '--max-rank', case.table.rank]
            errors.append(scoring.score(runner.tool, case, 'default', told, plan.seed).label_error)
        cells += [f'{mean(errors):.2%}', f'{median(errors):.2%}']
    return cells


def sparse_stream(runner: Runner, observed: float) -> list[str]:
    """The last quarter is scored, without the records whose few values would fit any subspace."""
    errors = []
    for seed in SPARSE_SEEDS:
        flags = ['--observed', observed, '--seed', seed, '--output', runner.input]
        programs.run([*runner.tool, 'generate', *SPARSE_STREAM, *flags])
        programs.run(runner.command('replay', '--label-column', 'label'))
        records = pd.read_csv(runner.input)
        scored = (records.index >= 0.75 * len(records)) & (records.filter(like='x').count(axis=1) > SPARSE_RANK)
        clusters = pd.read_csv(runner.output, usecols=['cluster'])['cluster'][scored].to_numpy(float)
        errors.append(scoring.label_error(pd.factorize(records['label'][scored])[0], clusters))
    return [f'{max(errors):.2%}']
