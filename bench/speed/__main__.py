"""Measures GrassFusion beside its baselines and prints the ratios."""
import argparse
import os
import platform
import re
import shlex
import tempfile
from pathlib import Path

from ..common import markdown, programs
from . import kernels, processes
from .bench import FULL, QUICK, Bench

ROWS = {
    'assign': kernels.assignment,
    'fusion': kernels.fusion_step,
    'fit': processes.fit,
    'replay': processes.replay,
    'learning': processes.learning,
    'startup': processes.startup,
    'scaling': processes.scaling,
    'memory': processes.memory,
}


def machine() -> str:
    description = Path('/proc/cpuinfo')
    model = re.search(r'model name\s*: (.*)', description.read_text()) if description.exists() else None
    return f'{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}'


def main() -> None:
    parser = argparse.ArgumentParser(prog='python3 -m bench.speed', description=__doc__)
    parser.add_argument('rows', nargs='*', metavar='ROW', help=f'any of {", ".join(ROWS)} (default: all)')
    parser.add_argument('--quick', action='store_true', help='small inputs and single runs, to see that it runs')
    programs.add_tool_flag(parser)
    parser.add_argument(
        '--fit-baseline',
        type=shlex.split,
        metavar='COMMAND',
        help='a program to compare fit with; it is given: fit IN --clusters 2 --max-rank 5 --output OUT',
    )
    parser.add_argument(
        '--fit-input',
        type=Path,
        metavar='FILE',
        help="a table for the fit row (default: a fresh draw of the paper's setting)",
    )
    args = parser.parse_args()
    if unknown := [name for name in args.rows if name not in ROWS]:
        parser.error(f'there is no row {unknown[0]}: choose from {", ".join(ROWS)}')

    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(QUICK if args.quick else FULL, Path(folder), args.tool, args.fit_baseline, args.fit_input)
        print(machine(), markdown.head(['Work', 'Ours', 'Baseline', 'Ratio']), sep='\n\n', flush=True)
        for name in args.rows or ROWS:
            for row in ROWS[name](bench):
                ratio = '' if row.ratio is None else f'{row.ratio:.2f}'
                print(markdown.row([row.work, row.ours, row.baseline, ratio]), flush=True)


if __name__ == '__main__':
    main()
