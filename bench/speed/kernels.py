"""The rows that time one kernel, warm, inside a process."""
import json
from collections.abc import Iterator

from ..common import programs
from .bench import Bench, Row, script

# Assigning a record of the standard stream: for 5 clusters and 50 observed values, a multiply and an add for each of
# the 21 + 6 sums of the projection, and then the small solves and the fill.
OPERATIONS_PER_RECORD = 14_000


def ours(bench: Bench, work: str) -> dict[str, float]:
    command = programs.built('bench/GrassFusion.Benchmarks', 'GrassFusion.Benchmarks')
    return json.loads(programs.run([*command, 'measure', work, bench.scale.kernel_seconds]))


def numpy(bench: Bench, work: str) -> float:
    return float(programs.run([*script('numpy_kernels.py'), work, bench.scale.kernel_seconds], programs.environment(1)))


def assignment(bench: Bench) -> Iterator[Row]:
    measured, baseline, peak = ours(bench, 'assign'), numpy(bench, 'assign'), numpy(bench, 'multiply')
    one, allocated = measured['one_core_rate'], measured['bytes_per_record']
    usual_one, usual_two, apart = (measured[f'median_{work}_rate'] for work in ('one_core', 'two_core', 'two_stream'))
    operations = one * OPERATIONS_PER_RECORD
    yield Row(
        'Assign and fill, one core',
        f'{one:,.0f} records/s',
        f'batched NumPy, {baseline:,.0f} records/s',
        one / baseline,
    )
    yield Row('Allocation while assigning', f'{allocated:g} bytes a record')
    yield Row(
        'Assign and fill, two cores',
        f'{usual_two:,.0f} records/s',
        f'ours on one, {usual_one:,.0f} records/s',
        usual_two / usual_one,
    )
    yield Row(
        'What two cores allow: a separate stream on each',
        f'{apart:,.0f} records/s',
        f'ours on one, {usual_one:,.0f} records/s',
        apart / usual_one,
    )
    yield Row(
        'Assignment as a share of the matrix-multiply rate',
        f'{operations / 1e9:.1f} GFLOP/s',
        f'OpenBLAS, {peak / 1e9:.1f} GFLOP/s',
        operations / peak,
    )


def fusion_step(bench: Bench) -> Iterator[Row]:
    step, baseline = ours(bench, 'fusion')['seconds_per_step'], numpy(bench, 'fusion')
    yield Row(
        'One fusion step, n = m = 100, r = 5',
        f'{step * 1000:.1f} ms',
        f'batched NumPy, {baseline * 1000:.1f} ms',
        baseline / step,
    )
