"""Time the series about the uniform string, and the solves that it serves."""

from statistics import median

from commands import COLUMNS, measure, run
from tables import print_head, print_row

# From far inside the series' range, across its end, to where Newton's method is at ease.
LAMBDAS = ("1e-40", "1e-6", "2e-5", "1e-3", "0.01", "0.02", "0.03", "0.05", "0.1", "0.3")


def cpu_seconds(dim: int, place: str, rounds: int) -> float:
    """Return the median CPU time of one solve, on one thread."""
    line = f"solve --dim {dim} --lambda {place} --threads 1"
    return median(run(line).cpu_seconds for _ in range(rounds))


def onset(rounds: int) -> None:
    """The coefficients, the critical dimensions, and the slowest solve up to λ = 1."""
    print_head("The onset", *COLUMNS)
    for dim in ("5", "13.5", "100"):
        measure(f"onset --dim {dim} --digits 30", rounds)
    measure("critical-dimension --digits 30", rounds)
    measure("critical-dimension --digits 100", 1)
    measure("onset --dim 13.5 --order 20", 1)
    print_head("Beside the uniform string", "D", "CPU seconds at λ = 1", "Slowest λ", "Its ratio")
    for whole in (5, 10, 15):
        runs = min(rounds, 3) if whole < 15 else 1
        reference = cpu_seconds(whole, "1", runs)
        seconds, place = max((cpu_seconds(whole, place, runs), place) for place in LAMBDAS)
        print_row(str(whole), f"{reference:.3g}", place, f"{seconds / reference:.2f}")
