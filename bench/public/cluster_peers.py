"""Other ways to cluster a table. They are told the number of classes, and get rows that KNNImputer has filled."""
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from sklearn.cluster import KMeans, SpectralClustering
from sklearn.decomposition import PCA
from sklearn.impute import KNNImputer
from sklearn.mixture import GaussianMixture
from sklearn.preprocessing import normalize

from .datasets import Array, Dataset

MIXTURE_COMPONENTS = 20
RIDGE, NEIGHBOURS = 0.05, 8


def self_expression(rows: Array) -> Array:
    """An affinity from each record's largest coefficients in a ridge regression on the others."""
    directions = normalize(rows)
    gram = directions @ directions.T
    coefficients = np.abs(np.linalg.solve(gram + RIDGE * np.identity(len(gram)), gram))
    np.fill_diagonal(coefficients, 0)
    coefficients[coefficients < np.partition(coefficients, -NEIGHBOURS, axis=0)[-NEIGHBOURS]] = 0
    return coefficients + coefficients.T


def partitions(data: Dataset, count: int) -> Iterator[NDArray[np.int64]]:
    rows = KNNImputer().fit_transform(data.values)
    components = PCA(min(MIXTURE_COMPONENTS, *rows.shape), svd_solver='full').fit_transform(rows)
    yield KMeans(count, n_init=10, random_state=0).fit_predict(rows)
    yield GaussianMixture(count, n_init=3, random_state=0).fit_predict(components)
    for affinity, given in ('nearest_neighbors', rows), ('precomputed', self_expression(rows)):
        yield SpectralClustering(count, affinity=affinity, random_state=0).fit_predict(given)
