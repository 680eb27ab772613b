"""Each experiment's cases."""
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from .cases import Case, Table, generator, read, two_classes, union

T = TypeVar('T')

# A rigid motion under an affine camera spans at most four dimensions.
# Fifty records of a real class determine about three.
MOTION_RANK = 4
CLASS_RANK = 3

# Shares of cells observed, from too few for any method to enough for all.
SYNTHETIC_RATES = (0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5)
REAL_RATES = (0.1, 0.2, 0.3, 0.5, 0.8)
SCENES = {'Salinas A': 'salinas_a', 'Indian Pines': 'indian_pines_crop', 'Pavia University': 'pavia_university_crop'}


@dataclass(frozen=True)
class Plan:
    data: Path | None
    trials: int
    seed: int
    quick: bool

    def some(self, settings: Sequence[T]) -> Sequence[T]:
        """A quick run keeps only the last two."""
        return settings[-2:] if self.quick else settings

    def file(self, name: str) -> Path:
        if self.data is None:
            raise SystemExit('this experiment needs --data FOLDER')
        return self.data / name

    def sequences(self, name: str) -> Sequence[Path]:
        if not (paths := sorted(self.file(name).glob('*.csv*'))):
            raise SystemExit(f'{self.file(name)} has no sequences: bench/README.md lists the files of the data folder')
        return self.some(paths)


def sampling(plan: Plan) -> Iterator[Case]:
    for trial in range(plan.trials):
        table = union(generator(plan.seed, 'sampling', trial))
        yield from (Case('2 subspaces of rank 5', rate, trial, table, rate) for rate in plan.some(SYNTHETIC_RATES))


def subspaces(plan: Plan) -> Iterator[Case]:
    for trial in range(plan.trials):
        for clusters in plan.some((10, 7, 5, 4, 3, 2)):
            yield Case(
                '30% observed',
                clusters,
                trial,
                union(generator(plan.seed, 'subspaces', clusters, trial), clusters=clusters),
                0.3,
            )


def lambdas(plan: Plan) -> Iterator[Case]:
    # With more observed, refinement mends any start and λ shows no effect.
    for trial in range(plan.trials):
        table = union(generator(plan.seed, 'lambda', trial))
        yield from (
            Case('20% observed', weight, trial, table, 0.2, ('--lambda', weight))
            for weight in plan.some((1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1))
        )


def motions(plan: Plan, panel: str, folder: str, settings: dict[str, float], every: int = 1) -> Iterator[Case]:
    for number, path in enumerate(plan.sequences(folder)[::every]):
        for setting, rate in settings.items():
            yield Case(panel, setting, number, read(path, MOTION_RANK), rate, name=path.name.split('.')[0])


def hopkins(plan: Plan) -> Iterator[Case]:
    yield from motions(plan, 'Hopkins155', 'hopkins155', {'complete': 1, 'half hidden': 0.5})
    yield from motions(plan, 'KT3DMoSeg', 'kt3dmoseg', {'as occluded': 1})


def classes(files: dict[str, str], plan: Plan, rates: Sequence[float] = REAL_RATES) -> Iterator[Case]:
    for panel, name in files.items():
        for trial in range(plan.trials):
            table = two_classes(generator(plan.seed, name, trial), read(plan.file(f'{name}.csv.gz'), CLASS_RANK))
            yield from (Case(panel, rate, trial, table, rate) for rate in plan.some(rates))


def ablation(plan: Plan) -> Iterator[Case]:
    """Settings hard enough for the first partition to matter. Real data joins in if there is a data folder."""
    draws: list[tuple[str, Callable[..., Table], float]] = [
        ('paper', union, 0.2),
        ('paper', union, 0.15),
        ('full rank', partial(union, features=25, clusters=5), 0.5),
        ('full rank', partial(union, features=25, clusters=5), 0.4),
        ('8 subspaces', partial(union, features=40, clusters=8, rank=3, records=40, noise=0.05), 0.35),
    ]
    for name, draw, rate in draws[:1] if plan.quick else draws:
        for trial in range(plan.trials):
            yield Case('Synthetic', f'{name} {rate:.0%}', trial, draw(generator(plan.seed, name, trial)), rate)
    if plan.data is not None:
        yield from motions(plan, 'Real', 'hopkins155', {'Hopkins155 50%': 0.5}, every=13)
        if not plan.quick:
            yield from motions(plan, 'Real', 'kt3dmoseg', {'KT3DMoSeg': 1})
        for case in () if plan.quick else classes(SCENES | {'MNIST': 'mnist_test'}, plan, rates=[0.2]):
            yield replace(case, panel='Real', setting=f'{case.panel} {case.observed:.0%}')


@dataclass(frozen=True)
class Experiment:
    axis: str
    cases: Callable[[Plan], Iterator[Case]]
    paper_every: int = 5  # the paper's solver is slow, so it runs on only one trial in so many
    log_axis: bool = False


EXPERIMENTS = {
    'sampling': Experiment('share observed', sampling),
    'subspaces': Experiment('subspaces', subspaces),
    'lambda': Experiment('λ', lambdas, log_axis=True),
    'hopkins': Experiment('cells', hopkins, paper_every=26),
    'activity': Experiment('share observed', partial(classes, {'Activities': 'har_hapt_sample'})),
    'mnist': Experiment('share observed', partial(classes, {'MNIST': 'mnist_test'})),
    'hyperspectral': Experiment('share observed', partial(classes, SCENES)),
    'ablation': Experiment('data and share observed', ablation),
}
