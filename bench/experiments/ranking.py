"""Two ways to choose a record's subspace, given the true bases: by fit, or by the paper's largest coefficient."""
from collections.abc import Iterator

import numpy as np

from .cases import generator
from .catalogue import Plan
from .scoring import Outcome

# The standard stream, from the fewest values that overdetermine a record to all of them.
FEATURES, CLUSTERS, RANK, NOISE, RECORDS = 100, 5, 5, 0.02, 2000
OBSERVED_VALUES = (RANK + 1, 8, 10, 15, 20, 30, 50, 100)


def outcomes(plan: Plan) -> Iterator[Outcome]:
    for trial in range(plan.trials):
        random = generator(plan.seed, 'ranking', trial)
        bases = np.linalg.qr(random.normal(size=(CLUSTERS, FEATURES, RANK)))[0]
        labels = random.integers(CLUSTERS, size=RECORDS)
        records = bases[labels] @ random.normal(scale=(FEATURES / RANK) ** 0.5, size=(RECORDS, RANK, 1))
        records += random.normal(scale=NOISE, size=records.shape)
        for count in plan.some(OBSERVED_VALUES):
            features = random.random((RECORDS, FEATURES)).argsort(axis=1)[:, :count]
            seen, rows = np.take_along_axis(records, features[:, :, None], axis=1), bases[:, features]
            coefficients = np.linalg.solve(rows.swapaxes(2, 3) @ rows, rows.swapaxes(2, 3) @ seen)
            choices = {
                'by fit': np.square(seen - rows @ coefficients).sum(axis=(2, 3)).argmin(axis=0),
                'by largest coefficient': np.square(coefficients).sum(axis=(2, 3)).argmax(axis=0),
            }
            for method, chosen in choices.items():
                yield Outcome(
                    f'{CLUSTERS} true bases of rank {RANK}', count, trial, '', method, float(np.mean(chosen != labels))
                )
