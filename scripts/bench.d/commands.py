"""Time whole commands: the wall clock, and the peak memory of the process."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from tables import print_head, print_row

ROOT = Path(__file__).resolve().parents[2]
# scripts/bench says where it has built the program.
PROGRAM = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "blackstring"
COLUMNS = ("Command", "Runs", "Seconds", "Busy cores", "MB")


@dataclass(frozen=True)
class Run:
    """What one process took."""

    seconds: float
    cpu_seconds: float
    megabytes: float


def run(line: str, folder: str | None = None) -> Run:
    """Run the program. Its peak memory never shows as less than this script's."""
    start = time.perf_counter()
    command = [str(PROGRAM), *line.split(), "--quiet"]
    child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, line)
    unit = 1 if sys.platform == "darwin" else 1024
    return Run(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6)


def afresh(line: str) -> Run:
    """Run in a new folder, so that no branch carries on."""
    with TemporaryDirectory() as folder:
        return run(line, folder)


def measure(line: str, rounds: int, folder: str | None = None) -> None:
    """Print the median time and the peak memory of one command."""
    runs = [run(line, folder) if folder else afresh(line) for _ in range(rounds)]
    print_row(
        f"`{line}`",
        str(rounds),
        f"{median(r.seconds for r in runs):.3g}",
        f"{median(r.cpu_seconds / r.seconds for r in runs):.1f}",
        f"{max(r.megabytes for r in runs):.0f}",
    )


def compare(shared: str, first: str, second: str, rounds: int) -> None:
    """Alternate two commands, so that a change in the machine's load meets both."""
    pairs = [(afresh(f"{shared} {first}"), afresh(f"{shared} {second}")) for _ in range(rounds)]
    sides = list(zip(*pairs, strict=True))
    print_row(
        *(f"`{part}`" for part in (shared, first, second)),
        " / ".join(f"{median(r.seconds for r in side):.3g}" for side in sides),
        f"{median(b.seconds / a.seconds for a, b in pairs):.2f}",
        " / ".join(f"{max(r.megabytes for r in side):.0f}" for side in sides),
    )


def solve(rounds: int) -> None:
    """Solutions and short branches, from a cold start."""
    print_head("Solutions", *COLUMNS)
    for line, is_short in (
        ("solve --dim 5 --lambda 340", True),
        ("solve --dim 5 --lambda 340 --digits 25 --threads 1", True),
        ("solve --dim 5 --lambda 340 --scheme published", False),
        ("solve --dim 5 --lambda 1e12", True),
        ("solve --dim 5 --beta-c 1e-120", True),
        ("solve --dim 10 --beta-c 1e-120", True),
        ("threshold --dim 5 --digits 300", False),
        ("solve --dim 6 --lambda 200 --digits 24", True),
        ("merger --dim 6 --digits 45", True),
        ("branch --dim 6 --to-lambda 2000 --out run", True),
        ("branch --dim 5 --to-lambda 1e4 --out run", True),
    ):
        measure(line, rounds if is_short else 1)
    subprocess.run(["cargo", "bench", "--quiet", "--bench=stages"], cwd=ROOT, check=True)


def dimensions(rounds: int) -> None:
    """High dimensions, at the default digits."""
    print_head("High dimensions", *COLUMNS)
    for line in (
        "solve --dim 15 --lambda 3",
        "merger --dim 15",
        "solve --dim 14 --beta-c 1e-8",
        "solve --dim 15 --family hole --mass 1e-3",
        "branch --dim 14 --to-lambda 100 --out run",
        "phases --dim 13",
        "merger --dim 20",
        "merger --dim 24",
    ):
        measure(line, min(rounds, 3))


def published(rounds: int) -> None:
    """The paper's limits in its own scheme, each from a neighbouring solution."""
    print_head("The published scheme, from a solution at 0.9 λ", *COLUMNS)
    for dim, limit, digits in ((5, 340, 14), (6, 202, 18)):
        shared = f"solve --scheme published --dim {dim} --digits {digits}"
        with TemporaryDirectory() as folder:
            run(f"{shared} --lambda {limit * 9 // 10} --out near.json", folder)
            measure(f"{shared} --lambda {limit} --from near.json", min(rounds, 3), folder)


def branch(_rounds: int) -> None:
    """Whole branches."""
    print_head("Branches", *COLUMNS)
    for line in ("--dim 5 --to-lambda 1e12 --digits 24", "--family hole --dim 5 --to-axis 1e-4"):
        measure(f"branch {line} --out run", 1)


def merger(_rounds: int) -> None:
    """The end point."""
    print_head("The merger point", *COLUMNS)
    for digits in (25, 50, 100):
        measure(f"merger --dim 5 --digits {digits}", 1)


def holes(rounds: int) -> None:
    """Holes against strings, to the same digits."""
    print_head("Holes, side by side with strings", "Command", "A", "B", "Seconds", "B / A", "MB")
    for dim in (5, 6):
        for place in ("--axis 0.5", "--axis 1e-6", "--mass 1"):
            compare(f"solve --dim {dim}", "--lambda 340", f"--family hole {place}", rounds)
        compare(f"merger --dim {dim}", "--family string", "--family hole", rounds)
    compare("solve --dim 6 --family hole", "--mass 1", "--mass 3e-6", rounds)


def krylov(rounds: int) -> None:
    """The two linear iterations."""
    print_head("GMRES and BiCGSTAB", "Command", "A", "B", "Seconds", "B / A", "MB")
    for line in (
        "merger --dim 5 --digits 50",
        "branch --dim 6 --to-lambda 2000 --out run",
        "solve --dim 15 --beta-c 1e-10",
        "solve --dim 6 --family hole --axis 0.8",
    ):
        compare(line, "--krylov gmres", "--krylov bicgstab", min(rounds, 3))


def certify(rounds: int) -> None:
    """Proofs, and the time to check them."""
    print_head("Certificates", *COLUMNS)
    for digits, runs in ((1000, rounds), (10_000, 1)):
        for dim in (5, 6):
            with TemporaryDirectory() as folder:
                measure(f"certify --dim {dim} --digits {digits} --out proof.json", runs, folder)
                measure("verify proof.json", runs, folder)


def growth(rounds: int) -> None:
    """A growth rate against the threshold, estimated and proved."""
    print_head("Growth rates and the threshold", "Options", "A", "B", "Seconds", "B / A", "MB")
    for dim, k in ((5, "0.5"), (14, "2")):
        for estimated, proved in ((100, 100), (300, 1000)):
            runs = rounds if proved == 100 else 1
            rate, length = f"--dim {dim} --k {k}", f"--dim {dim}"
            compare(f"--digits {estimated}", f"threshold {length}", f"growth {rate}", runs)
            compare(f"--digits {proved}", f"certify {length}", f"certify {rate}", runs)
