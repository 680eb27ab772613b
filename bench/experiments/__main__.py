"""Runs one of the paper's experiments, or an ablation, and writes its runs, a table and a plot."""
import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from ..common import programs
from . import methods, ranking, report
from .catalogue import EXPERIMENTS, Plan
from .scoring import Outcome, score


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog='python3 -m bench.experiments', description=__doc__)
    parser.add_argument('experiment', choices=[*EXPERIMENTS, 'ranking'])
    parser.add_argument(
        '--data', type=Path, metavar='FOLDER', help='the public data sets, as bench/README.md lists them'
    )
    parser.add_argument(
        '--output',
        type=Path,
        default=programs.ARTIFACTS / 'experiments',
        metavar='FOLDER',
        help='default: artifacts/bench/experiments',
    )
    parser.add_argument('--trials', type=int, default=5, metavar='N', help='draws for each setting (default: 5)')
    parser.add_argument(
        '--seed', type=int, default=0, metavar='S', help='of the draws and the hidden cells (default: 0)'
    )
    parser.add_argument(
        '--method', action='append', metavar='NAME', help='run only this row of the table; may be repeated'
    )
    parser.add_argument('--untold', action='store_true', help='tell the tool neither the number of clusters nor a rank')
    parser.add_argument('--quick', action='store_true', help='one trial of a few settings, to see that it runs')
    programs.add_tool_flag(parser)
    args = parser.parse_args()
    if args.trials < 1 or args.seed < 0:
        parser.error('--trials must be at least 1, and --seed at least 0')
    return args


def run_tool(args: argparse.Namespace, plan: Plan) -> Iterator[Outcome]:
    experiment = EXPERIMENTS[args.experiment]

    # Missing data should show before the first run, not after the last one that does without it.
    cases, tool = list(experiment.cases(plan)), programs.tool(args.tool)
    known = methods.ablations(tool) if args.experiment == 'ablation' else methods.solvers(plan.quick)
    if unknown := set(args.method or []) - set(known):
        raise SystemExit(f'there is no method called {unknown.pop()}: choose from {", ".join(known)}')

    for number, case in enumerate(cases, 1):
        told = [] if args.untold else ['--clusters', len(set(case.table.labels)), '--max-rank', case.table.rank]
        for method in dict.fromkeys(args.method or known):
            if method != methods.PAPER or case.trial % experiment.paper_every == 0:
                outcome = score(tool, case, method, [*told, *known[method]], plan.seed)
                print(
                    f'{number}/{len(cases)} {case.panel}, {case.setting}, {method}: '
                    f'label error {outcome.label_error:.3f}',
                    file=sys.stderr,
                )
                yield outcome


def main() -> None:
    args = arguments()
    plan = Plan(args.data, 1 if args.quick else args.trials, args.seed, args.quick)
    stem = args.output / (args.experiment + ('-untold' if args.untold else ''))
    if args.experiment == 'ranking':
        print(report.write(list(ranking.outcomes(plan)), stem, 'observed values of 100', log_axis=False))
    else:
        experiment = EXPERIMENTS[args.experiment]
        print(report.write(list(run_tool(args, plan)), stem, experiment.axis, experiment.log_axis))
    print(f'wrote {stem}.csv, .md and .png', file=sys.stderr)


if __name__ == '__main__':
    main()
