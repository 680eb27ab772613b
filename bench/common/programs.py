"""Builds the repository's programs and runs commands."""
import argparse
import os
import shlex
import subprocess
import sys
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ARTIFACTS = ROOT / 'artifacts' / 'bench'

Command = Sequence[object]

# Of a failed command's output: its error, without the whole of a build's log.
QUOTED_CHARACTERS = 2000


def run(command: Command, environment: Mapping[str, str] | None = None) -> str:
    """Returns the command's standard output. A failure ends the benchmark, with the command's own last words."""
    words = [str(word) for word in command]
    try:
        done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True, env=environment)
    except OSError as error:
        raise SystemExit(f'cannot run {words[0]}: {error.strerror}') from None
    if done.returncode:
        last_words = (done.stderr or done.stdout).strip()[-QUOTED_CHARACTERS:]
        raise SystemExit(f'{shlex.join(words)} exited with {done.returncode}:\n{last_words}')
    return done.stdout


def environment(threads: int) -> dict[str, str]:
    """OpenBLAS picks its best kernel only while nothing overrides its view of the processor."""
    kept = {name: value for name, value in os.environ.items() if name not in ('OPENBLAS_CORETYPE', 'OPENBLAS_L2_SIZE')}
    return kept | {'OPENBLAS_NUM_THREADS': str(threads), 'OMP_NUM_THREADS': str(threads)}


@cache
def built(project: str, assembly: str) -> Command:
    """Publishes a project, once in a run, and returns the command that starts it."""
    print(f'building {project}', file=sys.stderr)
    run(['dotnet', 'publish', ROOT / project, '--configuration', 'Release', '--output', ARTIFACTS / assembly])
    return ['dotnet', ARTIFACTS / assembly / f'{assembly}.dll']


def add_tool_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        '--tool', type=shlex.split, metavar='COMMAND', help='a built grassfusion to use (default: build this checkout)'
    )


def tool(given: Command | None) -> Command:
    return given or built('src/GrassFusion.Cli', 'grassfusion')
