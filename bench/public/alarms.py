"""The table of alarms: learn from the healthy rows of a plant, and judge the rest."""
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import mean

import numpy as np
from sklearn.metrics import average_precision_score, f1_score

from . import alarm_peers, datasets
from .datasets import Array, Dataset, Mask
from .runner import Runner


@dataclass(frozen=True)
class Trial:
    """One file. One without healthy rows is judged by what was learnt from the file before it."""

    healthy: Dataset
    judged: Dataset

    @property
    def faulty(self) -> Mask:
        return self.judged.column('label').to_numpy() > 0


@dataclass(frozen=True)
class Figures:
    faulty_flagged: float
    healthy_flagged: float
    f1: float
    average_precision: float


def figures(trials: Sequence[Trial], verdicts: Sequence[tuple[Mask, Array]]) -> Figures:
    """Alarms are pooled over the files. Scores compare only within a file, so their precision is averaged."""
    faulty = np.concatenate([trial.faulty for trial in trials])
    flagged = np.concatenate([flags for flags, _ in verdicts])
    precision = mean(
        average_precision_score(trial.faulty, scores)
        for trial, (_, scores) in zip(trials, verdicts)
        if trial.faulty.any()
    )
    return Figures(flagged[faulty].mean(), flagged[~faulty].mean(), f1_score(faulty, flagged), precision)


def our_verdicts(runner: Runner, trials: Sequence[Trial]) -> Iterator[tuple[Mask, Array]]:
    model = runner.folder / 'healthy.model'
    for trial in trials:
        if len(trial.healthy.values):
            runner.answer('fit', trial.healthy, '--save-model', model)
        results = runner.answer('assign', trial.judged, '--model', model)
        yield results.outliers, results.scores


def peer_verdicts(detector: alarm_peers.Detector, trials: Sequence[Trial]) -> Iterator[tuple[Mask, Array]]:
    for trial in trials:
        if len(trial.healthy.values):
            scorer = alarm_peers.calibrated(detector, trial.healthy.values)
        scores = scorer(trial.judged.values)
        yield scores > 1, scores


def plant(runner: Runner, folder: Path) -> list[str]:
    trials = []
    for data in datasets.read_all(folder):
        is_healthy = data.column('train').to_numpy() == 1
        trials.append(Trial(data.rows(is_healthy), data.rows(~is_healthy)))
    if not len(trials[0].healthy.values):
        raise SystemExit(f'the first file of {folder} has no rows with train = 1')

    ours = figures(trials, list(our_verdicts(runner, trials)))
    peers = [figures(trials, list(peer_verdicts(detector, trials))) for detector in alarm_peers.DETECTORS]
    return [
        f'{ours.faulty_flagged:.0%}',
        f'{ours.healthy_flagged:.1%}',
        f'{ours.f1:.2f} / {max(peer.f1 for peer in peers):.2f}',
        f'{ours.average_precision:.2f} / {max(peer.average_precision for peer in peers):.2f}',
    ]
