"""The tables of fill errors. Each function gives the cells of one row."""
from pathlib import Path

import numpy as np

from . import datasets, fill_peers, gaps
from .runner import Runner

WARM_UP_RECORDS = 2048

# For the comparison with scikit-learn's defaults.
SAMPLE_RECORDS, SAMPLE_HIDDEN = 4000, 0.4


def in_time(runner: Runner, path: Path) -> list[str]:
    data, cells = datasets.read(path), []
    for hidden in gaps.points(data), gaps.outages(data):
        shown = data.without(hidden)
        from_past, from_all = fill_peers.in_time(shown)
        replayed, fitted = (runner.answer(verb, shown, '--uncertainty') for verb in ('replay', 'fit'))
        for ours, peers in (replayed, from_past), (fitted, from_past + from_all):
            best = min(gaps.fill_error(data, hidden, peer) for peer in peers)
            cells.append(f'{gaps.fill_error(data, hidden, ours.values):.4f} / {best:.4f}')

    # The last pattern, outages, is the harder one for error bars and alarms.
    covered = gaps.coverage(data, hidden, replayed.values, replayed.deviations)
    flagged = replayed.outliers[WARM_UP_RECORDS:]
    return [*cells, f'{covered:.0%}', f'{flagged.mean():.1%}' if len(flagged) else '']


def ordinary_table(runner: Runner, path: Path) -> list[str]:
    data = datasets.read(path)
    hidden = gaps.points(data)
    shown = data.without(hidden)
    ours = runner.answer('fit', shown).values
    errors = (
        gaps.fill_error(data, hidden, ours),
        min(gaps.fill_error(data, hidden, peer) for peer in fill_peers.imputers(shown)),
        gaps.fill_error(data, hidden, fill_peers.chained_forest(shown)),
    )
    wrong_signs = np.count_nonzero(ours[:, np.nanmin(data.values, axis=0) >= 0] < 0)
    return [*(f'{error:.3f}' for error in errors), str(wrong_signs)]


def beside_default_imputers(runner: Runner, path: Path) -> list[str]:
    """The rows are shuffled, so that time cannot help. Rows with no value left are dropped, as nothing can."""
    data = datasets.read(path)
    data = data.rows(gaps.generator(data.name, 'sample').permutation(len(data.values))[:SAMPLE_RECORDS])
    hidden = gaps.points(data, SAMPLE_HIDDEN)
    kept = np.any(~hidden & ~np.isnan(data.values), axis=1)
    data, hidden = data.rows(kept), hidden[kept]
    shown = data.without(hidden)
    ours = gaps.fill_error(data, hidden, runner.answer('fit', shown).values)
    best = min(gaps.fill_error(data, hidden, peer) for peer in fill_peers.imputers(shown, predictors=None))
    return [f'{ours:.3f}', f'{best:.3f}']
