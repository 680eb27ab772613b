"""Runs the tool on a case, and scores its answer. The tool never sees labels or hidden cells."""
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment

from ..common import programs
from .cases import Array, Case


@dataclass(frozen=True)
class Outcome:
    panel: str
    setting: float | str
    trial: int
    name: str
    method: str
    label_error: float
    fill_error: float = np.nan
    seconds: float = np.nan


def label_error(labels: NDArray[np.int64], clusters: Array) -> float:
    """The share of records outside the best one-to-one matching. One without a cluster (NaN) counts as wrong."""
    answered = ~np.isnan(clusters)
    if not answered.any():
        return 1
    votes = np.zeros((labels.max() + 1, int(clusters[answered].max()) + 1))
    np.add.at(votes, (labels[answered], clusters[answered].astype(int)), 1)
    return 1 - float(votes[linear_sum_assignment(votes, maximize=True)].sum()) / len(labels)


def fill_error(truth: Array, shown: Array, filled: Array) -> float:
    """The relative Euclidean error on hidden cells, or NaN if there are none. A cell left empty counts as zero."""
    hidden = np.isnan(shown) & ~np.isnan(truth)
    return (
        float(np.linalg.norm(np.nan_to_num(filled[hidden]) - truth[hidden]) / np.linalg.norm(truth[hidden]))
        if hidden.any()
        else np.nan
    )


def score(tool: programs.Command, case: Case, method: str, flags: Sequence[object], seed: int) -> Outcome:
    shown = case.shown(seed)
    features = [f'f{number}' for number in range(1, shown.shape[1] + 1)]
    with tempfile.TemporaryDirectory() as folder:
        source, results = Path(folder, 'records.csv'), Path(folder, 'results.csv')
        pd.DataFrame(shown, columns=features).to_csv(source, index=False)
        start = time.perf_counter()
        programs.run([*tool, 'fit', source, '--output', results, *case.flags, *flags])
        seconds = time.perf_counter() - start
        answers = pd.read_csv(results)
    if len(answers) != len(shown):
        raise SystemExit(f'the tool answered {len(answers)} of {len(shown)} records')
    return Outcome(
        case.panel,
        case.setting,
        case.trial,
        case.name,
        method,
        label_error(case.table.labels, answers['cluster'].to_numpy(float)),
        fill_error(case.table.truth, shown, answers[features].to_numpy(float)),
        seconds,
    )
