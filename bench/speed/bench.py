"""What every row works with: sizes, input files, timing, and the form of a result."""
import os
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from ..common import programs
from ..common.programs import Command


@dataclass(frozen=True)
class Scale:
    usual_records: int  # the long file has ten times as many
    memory_records: int  # likewise
    runs: int
    kernel_seconds: float


FULL = Scale(usual_records=50_000, memory_records=1_000_000, runs=3, kernel_seconds=3)
QUICK = Scale(usual_records=2_500, memory_records=5_000, runs=1, kernel_seconds=0.5)


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    baseline: str = ''
    ratio: float | None = None


def script(name: str) -> Command:
    """A baseline is a process of its own: OpenBLAS reads its thread count once, and this one must stay small."""
    return [sys.executable, Path(__file__).with_name(name)]


@dataclass(frozen=True)
class Bench:
    scale: Scale
    folder: Path
    given_tool: Command | None
    fit_baseline: Command | None
    fit_input: Path | None

    @property
    def tool(self) -> Command:
        return programs.tool(self.given_tool)

    @property
    def output(self) -> Path:
        return self.folder / 'output.csv'

    def generate(
        self, records: int, features: int = 100, clusters: int = 5, observed: float = 0.5, noise: float = 0.02
    ) -> Command:
        """The command that writes the standard stream, or one that differs from it as given."""
        return [
            *self.tool,
            'generate',
            '--records',
            records,
            '--features',
            features,
            '--clusters',
            clusters,
            '--rank',
            5,
            '--observed',
            observed,
            '--noise',
            noise,
            '--seed',
            1,
        ]

    def table(self, records: int, features: int = 100, clusters: int = 5) -> Path:
        path = self.folder / f'{records}x{features}-{clusters}.csv'
        if not path.exists():
            programs.run([*self.generate(records, features, clusters), '--output', path])
        return path

    def race(self, *commands: Command, repeats: int = 1) -> list[float]:
        """Each command's fastest time. They take turns, so that a slow spell of the machine falls on all alike."""

        def seconds(command: Command) -> float:
            self.output.unlink(missing_ok=True)
            start = time.perf_counter()
            programs.run(command, programs.environment(os.cpu_count() or 1))
            return time.perf_counter() - start

        rounds = [[seconds(command) for command in commands] for _ in range(self.scale.runs * repeats)]
        return [min(times) for times in zip(*rounds)]
