"""Scores GrassFusion on public data beside other methods, and prints the tables in Markdown."""
import argparse
import tempfile
import warnings
from pathlib import Path

from sklearn.exceptions import ConvergenceWarning

from ..common import markdown, programs
from .catalogue import TABLES, Cases
from .runner import Runner


def choose(wishes: list[str], data: Path) -> dict[str, Cases]:
    chosen: dict[str, Cases] = {}
    for wish in wishes:
        table, _, case = wish.partition('/')
        if table not in TABLES:
            raise SystemExit(f'there is no table {table}: choose from {", ".join(TABLES)}')
        cases = TABLES[table].cases(data)
        if case and case not in cases:
            raise SystemExit(f'{table} has no case {case}: choose from {", ".join(cases)}')
        chosen.setdefault(table, {}).update({case: cases[case]} if case else cases)
    return chosen


def main() -> None:
    parser = argparse.ArgumentParser(prog='python3 -m bench.public', description=__doc__)
    parser.add_argument('only', nargs='*', metavar='TABLE[/CASE]', help=f'any of {", ".join(TABLES)} (default: all)')
    parser.add_argument('--data', type=Path, required=True, metavar='FOLDER', help='as bench/README.md lays it out')
    programs.add_tool_flag(parser)
    args = parser.parse_intermixed_args()
    chosen = choose(args.only or list(TABLES), args.data)

    # The peers run as they would for a user, and their doubts about the data would break up the tables.
    warnings.filterwarnings('ignore', message='Graph is not fully connected')
    warnings.filterwarnings('ignore', category=ConvergenceWarning)
    with tempfile.TemporaryDirectory() as folder:
        runner = Runner(programs.tool(args.tool), Path(folder))
        for table, cases in chosen.items():
            print(markdown.head([table, *TABLES[table].columns]), flush=True)
            for name, measure in cases.items():
                print(markdown.row([name, *measure(runner)]), flush=True)
            print()


if __name__ == '__main__':
    main()
