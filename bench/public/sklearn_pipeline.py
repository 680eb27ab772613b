"""The job of `fit` as scikit-learn does it: sklearn_pipeline.py INPUT OUTPUT. It runs as a process of its own."""
import sys

import pandas as pd
from sklearn.experimental import enable_iterative_imputer  # noqa: F401
from sklearn.impute import IterativeImputer
from sklearn.mixture import GaussianMixture
from sklearn.preprocessing import StandardScaler

CLUSTER_COUNTS = 1, 2, 4, 8, 16


def main(source: str, destination: str) -> None:
    table = pd.read_csv(source)
    features = table.select_dtypes('number').columns
    scaler = StandardScaler()
    filled = IterativeImputer(random_state=0).fit_transform(scaler.fit_transform(table[features]))
    mixtures = [GaussianMixture(count, random_state=0).fit(filled) for count in CLUSTER_COUNTS]
    criteria = [mixture.bic(filled) for mixture in mixtures]
    table[features] = scaler.inverse_transform(filled)
    table['cluster'] = mixtures[criteria.index(min(criteria))].predict(filled)
    table.to_csv(destination, index=False)


if __name__ == '__main__':
    main(*sys.argv[1:])
