"""Time the modes and the bands of a solution, against a solve of it."""

from statistics import median
from tempfile import TemporaryDirectory

from commands import run
from tables import print_head, print_row

CASES = (
    ("Nine modes", "--dim 5 --lambda 340", ""),
    ("A rate of 1e-3", "--dim 5 --lambda 0.04", ""),
    ("A rate of 1e-5", "--dim 5 --lambda 0.004", ""),
    ("Three modes", "--dim 5 --beta-c 0.5", ""),
    ("The same, and one band", "--dim 5 --beta-c 0.5", "--bloch 0.5"),
    ("Stable, so with the odd check", "--dim 5 --family hole --axis 0.9", ""),
    ("The same, and one band", "--dim 5 --family hole --axis 0.9", "--bloch 0.5"),
)


def modes(rounds: int) -> None:
    """Single solutions, to 10 digits."""
    print_head("Modes", "Work", "Solution", "Seconds", "Over a solve", "MB")
    with TemporaryDirectory() as folder:
        for work, place, more in CASES:
            solves = [run(f"solve {place} --out solution.json", folder) for _ in range(rounds)]
            found = run(f"modes solution.json --digits 10 {more}", folder)
            ratio = found.seconds / median(solve.seconds for solve in solves)
            figures = (f"{found.seconds:.3g}", f"{ratio:.0f}", f"{found.megabytes:.0f}")
            print_row(work, f"`{place}`", *figures)
