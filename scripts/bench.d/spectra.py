"""Time the modes of a string, against a solve of it."""

from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from commands import run
from tables import print_head, print_row


def modes(rounds: int) -> None:
    """Two strings, and a stretch of the branch, all to 10 digits in D = 5."""
    print_head("Modes", "Work", "Seconds", "Over the row above", "MB")
    with TemporaryDirectory() as folder:
        solves = [run("solve --dim 5 --lambda 340 --out 340.json", folder) for _ in range(rounds)]
        last = median(solve.seconds for solve in solves)
        print_row("`solve --dim 5 --lambda 340`", f"{last:.3g}", "", f"{solves[0].megabytes:.0f}")
        run("solve --dim 5 --lambda 1e8 --out 1e8.json", folder)
        for place, count in (("340", min(rounds, 3)), ("1e8", 1)):
            runs = [run(f"modes {place}.json --digits 10", folder) for _ in range(count)]
            seconds, megabytes = median(r.seconds for r in runs), max(r.megabytes for r in runs)
            print_row(f"λ = {place}", f"{seconds:.3g}", f"{seconds / last:.1f}", f"{megabytes:.0f}")
            last = seconds

        run("branch --dim 5 --to-lambda 2 --out run", folder)
        run("modes run --digits 10 --out modes", folder)
        first = len(list(Path(folder, "run").glob("point-*")))
        run("branch --dim 5 --to-lambda 4 --out run", folder)
        further = sorted(Path(folder, "run").glob("point-*"))[first:]
        cold = sum(run(f"modes {point} --digits 10", folder).seconds for point in further)
        print_row(f"{len(further)} points from λ = 2 to 4, one by one", f"{cold:.3g}", "", "")
        along = run("modes run --digits 10 --out modes", folder)
        ratio = f"{along.seconds / cold:.2f}"
        print_row(
            "The same, along the branch", f"{along.seconds:.3g}", ratio, f"{along.megabytes:.0f}"
        )
