"""Other ways to fill gaps. They work on standardised features, and answer in the data's own units."""
import numpy as np
import pandas as pd
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.experimental import enable_iterative_imputer  # noqa: F401
from sklearn.impute import IterativeImputer, KNNImputer

from . import kalman
from .datasets import Array, Dataset

# Chained regression on every other feature would take hours on a wide table.
MOST_PREDICTORS = 60


class Standardised:
    def __init__(self, values: Array) -> None:
        self.centre = np.nanmean(values, axis=0)
        self.spread = np.nanstd(values, axis=0, ddof=1) + 1e-12
        self.values: Array = (values - self.centre) / self.spread

    def restore(self, values: Array) -> Array:
        return self.centre + self.spread * values


def in_time(data: Dataset) -> tuple[list[Array], list[Array]]:
    """The fills that use only each unit's past, and those that use its future too."""
    scaled = Standardised(data.values)
    held, filtered, interpolated, smoothed = (np.empty_like(data.values) for _ in range(4))
    units = pd.factorize(data.others['unit'])[0] if 'unit' in data.others else np.zeros(len(held), int)
    for unit in np.unique(units):
        rows = units == unit
        series = scaled.values[rows]
        held[rows] = pd.DataFrame(series).ffill()
        interpolated[rows] = kalman.interpolated(series)
        filtered[rows], smoothed[rows] = kalman.filtered_and_smoothed(series)
    return list(map(scaled.restore, (held, filtered))), list(map(scaled.restore, (interpolated, smoothed)))


def imputers(data: Dataset, predictors: int | None = MOST_PREDICTORS) -> list[Array]:
    scaled = Standardised(data.values)
    peers = KNNImputer(), IterativeImputer(n_nearest_features=predictors, random_state=0)
    return [scaled.restore(peer.fit_transform(scaled.values)) for peer in peers]


def chained_forest(data: Dataset) -> Array:
    """In the manner of missForest (Stekhoven and Bühlmann), with extremely randomised trees."""
    scaled = Standardised(data.values)
    forest = ExtraTreesRegressor(n_estimators=30, min_samples_leaf=2, max_features=0.33, random_state=0)
    chain = IterativeImputer(forest, n_nearest_features=MOST_PREDICTORS, max_iter=3, random_state=0)
    return scaled.restore(chain.fit_transform(scaled.values))
