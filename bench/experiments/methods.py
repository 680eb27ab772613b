"""The variants of the tool that an experiment compares: a name and its flags."""
import re
import subprocess

from ..common.programs import Command

Methods = dict[str, list[object]]

DEFAULT, FUSION, PAPER = 'default', 'fusion alone', "paper's solver"

# The one proposal that the default leaves out.
OPTIONAL = 'uniform-fusion'

# The paper's solver takes 5,000 steps, each quadratic in the sketch's records.
PAPER_RECORDS, QUICK_PAPER_RECORDS = 100, 16


def solvers(quick: bool) -> Methods:
    return {
        DEFAULT: [],
        FUSION: ['--proposals', 'fusion'],
        PAPER: [
            '--solver',
            'paper',
            '--proposals',
            'fusion',
            '--sketch-records',
            QUICK_PAPER_RECORDS if quick else PAPER_RECORDS,
        ],
    }


def proposals(tool: Command) -> list[str]:
    """Asked of the tool, so that a new proposal cannot be left out of the ablation."""
    complaint = subprocess.run(
        [*map(str, tool), 'fit', '-', '--proposals', '?'], stdin=subprocess.DEVNULL, capture_output=True, text=True
    ).stderr
    if not (listed := re.search(r'one of (.+?), but', complaint)):
        raise SystemExit(f'the tool did not list its proposals: {complaint.strip()}')
    return [name for name in listed[1].split(', ') if name != 'default']


def ablations(tool: Command) -> Methods:
    names = proposals(tool)
    methods: Methods = {DEFAULT: []}
    usual = [name for name in names if name != OPTIONAL]
    methods |= {
        f'without {name}': ['--proposals', ','.join(other for other in usual if other != name)] for name in usual
    }
    methods[f'with {OPTIONAL}'] = ['--proposals', ','.join(names)]
    return methods | {f'{name} alone': ['--proposals', name] for name in names}
