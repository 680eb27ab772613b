"""The rows that time a whole process of the tool, from its start to its exit."""
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from ..common import programs
from ..common.programs import Command
from .bench import Bench, Row, script

# The columns that generate writes before the features.
NOT_FEATURES = ['--id-column', 'id', '--ignore-column', 'label']

# A start takes a tenth of a second, so more runs cost nothing and steady the minimum.
STARTUP_REPEATS = 5


def answer(bench: Bench, verb: str, table: Path, *flags: object) -> Command:
    return [*bench.tool, verb, table, *NOT_FEATURES, '--output', bench.output, *flags]


def frozen_model(bench: Bench) -> Path:
    path = bench.folder / 'standard.model'
    if not path.exists():
        programs.run(answer(bench, 'replay', bench.table(bench.scale.usual_records), '--save-model', path))
    return path


def paper_table(bench: Bench) -> Path:
    """The paper's setting with 30% observed, and nothing but features, so that any program can read it."""
    lines = programs.run(bench.generate(100, clusters=2, observed=0.3, noise=0)).splitlines()
    path = bench.folder / 'paper.csv'
    path.write_text(''.join(line.split(',', 2)[2] + '\n' for line in lines))
    return path


def fit(bench: Bench) -> Iterator[Row]:
    work = "`fit` of the paper's setting, 30% observed"
    words = ['fit', bench.fit_input or paper_table(bench), '--clusters', 2, '--max-rank', 5, '--output', bench.output]
    if bench.fit_baseline is None:
        yield Row(work, f'{bench.race([*bench.tool, *words])[0]:.2f} s', 'none given (--fit-baseline)')
        return
    ours, theirs = bench.race([*bench.tool, *words], [*bench.fit_baseline, *words])
    yield Row(work, f'{ours:.2f} s', f'the given command, {theirs:.2f} s', theirs / ours)


def replay(bench: Bench) -> Iterator[Row]:
    records = 10 * bench.scale.usual_records
    table = bench.table(records)
    ours, theirs = bench.race(answer(bench, 'replay', table), [*script('pandas_pipeline.py'), table, bench.output])
    yield Row(
        f'`replay` of {records:,} CSV rows',
        f'{ours:.2f} s',
        f'pandas and MiniBatchKMeans, {theirs:.2f} s',
        theirs / ours,
    )


def learning(bench: Bench) -> Iterator[Row]:
    table = bench.table(10 * bench.scale.usual_records)
    live, frozen = bench.race(
        answer(bench, 'replay', table), answer(bench, 'assign', table, '--model', frozen_model(bench))
    )
    yield Row(
        'Rate of `replay` while learning',
        f'{live:.2f} s',
        f'`assign` with a frozen model, {frozen:.2f} s',
        frozen / live,
    )


def startup(bench: Bench) -> Iterator[Row]:
    ten_rows = answer(bench, 'assign', bench.table(10), '--model', frozen_model(bench))
    ours, empty = bench.race(ten_rows, programs.built('bench/EmptyProgram', 'EmptyProgram'), repeats=STARTUP_REPEATS)
    yield Row(
        'Time of `assign` on ten rows',
        f'{ours * 1000:.0f} ms',
        f'an empty .NET program, {empty * 1000:.0f} ms',
        ours / empty,
    )


def scaling(bench: Bench) -> Iterator[Row]:
    records = bench.scale.usual_records
    larger = {
        'records': bench.table(10 * records),
        'features': bench.table(records, features=1000),
        'clusters': bench.table(records, clusters=50),
    }
    usual, *times = bench.race(*(answer(bench, 'replay', table) for table in [bench.table(records), *larger.values()]))
    for name, seconds in zip(larger, times):
        yield Row(
            f'Time for ten times the {name}',
            f'{seconds:.2f} s',
            f'`replay` of {records:,} rows, {usual:.2f} s',
            seconds / usual,
        )


def peak_megabytes(bench: Bench, records: int) -> float:
    """Replays from a pipe to nowhere, as ten million records would fill 14 GB of disk."""
    reading = [*bench.tool, 'replay', '-', *NOT_FEATURES]
    with subprocess.Popen([str(word) for word in bench.generate(records)], stdout=subprocess.PIPE) as source:
        with subprocess.Popen(
            [str(word) for word in reading], stdin=source.stdout, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as reader:
            _, status, usage = os.wait4(reader.pid, 0)
    if status or source.returncode:
        raise SystemExit(
            f'generate exited with {source.returncode}, and replay with {os.waitstatus_to_exitcode(status)}'
        )
    return usage.ru_maxrss * (1 if sys.platform == 'darwin' else 1024) / 1e6


def memory(bench: Bench) -> Iterator[Row]:
    records = bench.scale.memory_records
    short, long = peak_megabytes(bench, records), peak_megabytes(bench, 10 * records)
    yield Row(
        f'Peak memory of `replay`, {10 * records:,} records',
        f'{long:.0f} MB',
        f'{records:,} records, {short:.0f} MB',
        long / short,
    )
