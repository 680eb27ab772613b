"""The table of `fit`'s time beside scikit-learn's. Both are whole processes, from CSV to CSV, on all cores."""
import os
import sys
import time
from pathlib import Path

from ..common import programs
from . import datasets, gaps
from .runner import Runner


def seconds(command: programs.Command) -> float:
    start = time.perf_counter()
    programs.run(command, programs.environment(os.cpu_count() or 1))
    return time.perf_counter() - start


def fit(runner: Runner, path: Path) -> list[str]:
    data = datasets.read(path)
    data.without(gaps.points(data)).write_input(runner.input)
    ours = seconds(runner.command('fit'))
    theirs = seconds([sys.executable, Path(__file__).with_name('sklearn_pipeline.py'), runner.input, runner.output])
    return [f'{len(data.values):,} × {len(data.features)}', f'{ours:.1f} s', f'{theirs:.1f} s', f'{theirs / ours:.2f}']
