"""Each table that the benchmark prints: its columns, and where its cases lie in the data folder."""
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from . import alarms, clustering, datasets, filling, streams, timing
from .runner import Runner

Measure = Callable[[Runner, Path], list[str]]
Cases = dict[str, Callable[[Runner], list[str]]]


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    cases: Callable[[Path], Cases]


def bound(measure: Measure, path: Path) -> Callable[[Runner], list[str]]:
    return lambda runner: measure(runner, datasets.require(path))


def each_in(folder: str, measure: Measure) -> Callable[[Path], Cases]:
    return lambda data: {
        datasets.name_of(path): bound(measure, path) for path in sorted(datasets.require(data / folder).glob('[!.]*'))
    }


def each_of(paths: Sequence[str], measure: Measure) -> Callable[[Path], Cases]:
    return lambda data: {Path(path).name: bound(measure, data / (path + datasets.SUFFIX)) for path in paths}


def motions(data: Path) -> Cases:
    return {
        'hopkins155': bound(partial(clustering.motions, panel='Hopkins155', observed=1), data / 'hopkins155'),
        'half-hidden': bound(partial(clustering.motions, panel='Hopkins155', observed=0.5), data / 'hopkins155'),
        'kt3dmoseg': bound(partial(clustering.motions, panel='KT3DMoSeg', observed=1), data / 'kt3dmoseg'),
    }


IMPUTED = 'air_quality', 'hangzhou_metro', 'jester5k', 'mice_protein', 'pendigits', 'tennessee_eastman'
TIMED = (
    'real/tables/housing',
    'real/tables/wine',
    'real/tables/spam',
    'real/classes/pendigits',
    'real/classes/pavia',
    'real/fills/air',
    'real/fills/appliances',
)

TABLES = {
    'fills': Table(
        ['Points, `replay`', 'Points, `fit`', 'Outages, `replay`', 'Outages, `fit`', 'Covered', 'Outliers'],
        each_in('real/fills', filling.in_time),
    ),
    'alarms': Table(
        ['Faulty rows flagged', 'Healthy rows flagged', 'F1', 'Average precision'], each_in('real/alarms', alarms.plant)
    ),
    'regimes': Table(['`fit`', '`replay`'], each_in('real/regimes', clustering.regimes)),
    'classes': Table(
        ['`fit`', 'With `--clusters`', 'Best peer, told the count'], each_in('real/classes', clustering.classes)
    ),
    'tables': Table(
        ['Ours', "Best of scikit-learn's imputers", 'Chained random forest', 'Fills of the wrong sign'],
        each_in('real/tables', filling.ordinary_table),
    ),
    'imputers': Table(['Ours', 'Best peer'], each_of(IMPUTED, filling.beside_default_imputers)),
    'motion': Table(['Mean label error', 'Median'], motions),
    'streams': Table(
        ['Label error', 'Fill error'],
        lambda _: {name: partial(streams.worst_errors, stream=stream) for name, stream in streams.STREAMS.items()},
    ),
    'time': Table(['Size', '`fit`', 'scikit-learn', 'Ratio'], each_of(TIMED, timing.fit)),
}
