"""The tables that compare clusters with known labels. Each function gives the cells of one row."""
from pathlib import Path
from statistics import mean, median

import numpy as np
from sklearn.metrics import adjusted_rand_score

from ..experiments import catalogue, scoring
from . import cluster_peers, datasets, gaps
from .datasets import Dataset
from .runner import Runner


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


def motions(runner: Runner, folder: Path, panel: str, observed: float) -> list[str]:
    """The cases are those of the experiment `hopkins`, whose panel seeds the hidden cells."""
    plan, errors = catalogue.Plan(folder.parent, trials=1, seed=0, quick=False), []
    for case in catalogue.motions(plan, panel, folder.name, {panel: observed}):
        told = ['--clusters', len(set(case.table.labels)), '--max-rank', case.table.rank]
        errors.append(scoring.score(runner.tool, case, 'default', told, plan.seed).label_error)
    return [f'{mean(errors):.2%}', f'{median(errors):.2%}']
