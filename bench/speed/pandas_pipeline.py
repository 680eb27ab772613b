"""What most people would do with a table that has gaps: fill them with column means, and run k-means.

    pandas_pipeline.py IN.csv OUT.csv
"""
import sys

import pandas as pd
from sklearn.cluster import MiniBatchKMeans

# The standard stream's. The baseline is told it, and the tool is not.
CLUSTERS = 5

# As many as the input has. Writing all seventeen digits of each mean would slow the baseline for nothing.
DECIMALS = 6


def main(source: str, destination: str) -> None:
    records = pd.read_csv(source)
    features = records.columns.drop(['id', 'label'])
    records.fillna(records[features].mean().round(DECIMALS), inplace=True)
    records['cluster'] = MiniBatchKMeans(CLUSTERS, n_init=3, random_state=0).fit(records[features].to_numpy()).labels_
    records.to_csv(destination, index=False)


if __name__ == '__main__':
    main(*sys.argv[1:])
