"""Other ways to raise alarms. Each learns from healthy rows, and scores others."""
from collections.abc import Callable

import numpy as np
import pandas as pd
from sklearn.ensemble import IsolationForest
from sklearn.model_selection import KFold

from .datasets import Array

Scorer = Callable[[Array], Array]
Detector = Callable[[Array], Scorer]

# A threshold is this quantile of the scores of held-out blocks of the healthy rows.
BLOCKS, QUANTILE = 5, 0.995

RUNNING_SPAN = 10


def distance(healthy: Array) -> Scorer:
    """The squared Mahalanobis distance, with a ridge for features that are constant or dependent."""
    centre = healthy.mean(axis=0)
    precision = np.linalg.inv(np.cov(healthy, rowvar=False) + 1e-3 * np.identity(len(centre)))
    return lambda rows: np.sum((rows - centre) @ precision * (rows - centre), axis=1)


def running_mean(rows: Array) -> Array:
    return pd.DataFrame(rows).ewm(span=RUNNING_SPAN).mean().to_numpy()


def distance_of_running_mean(healthy: Array) -> Scorer:
    scorer = distance(running_mean(healthy))
    return lambda rows: scorer(running_mean(rows))


def isolation_forest(healthy: Array) -> Scorer:
    normality = IsolationForest(random_state=0).fit(healthy).score_samples
    return lambda rows: -normality(rows)


DETECTORS: list[Detector] = [distance, distance_of_running_mean, isolation_forest]


def calibrated(detector: Detector, healthy: Array) -> Scorer:
    """A scorer of rows in their own units, which raises an alarm above 1."""
    centre, spread = healthy.mean(axis=0), healthy.std(axis=0) + 1e-6
    scaled = (healthy - centre) / spread
    held_out = [detector(scaled[rest])(scaled[block]) for rest, block in KFold(BLOCKS).split(scaled)]
    scorer, threshold = detector(scaled), float(np.quantile(np.concatenate(held_out), QUANTILE))
    return lambda rows: scorer((rows - centre) / spread) / threshold
