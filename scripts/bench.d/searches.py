"""Time `compare`, and solutions by their mass, against the work that they stand for."""

import json
import math
import random
import subprocess
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from commands import PROGRAM, compare, run
from tables import print_head, print_row

QUANTITIES = ("mass", "tension", "temperature", "entropy")
BRANCHES = {"strings": "--to-lambda 300", "holes": "--family hole --to-axis 3e-3"}
STENCIL = 8


def position(point: Any) -> float:
    """Return the place of a waypoint along its branch."""
    target = point["target"]
    return (
        -math.log(float(target["beta_c"])) / 2 if "beta_c" in target else float(target["position"])
    )


def between(points: list[Any], name: str, place: float) -> float:
    """Interpolate a quantity by Hermite's polynomial, apart from the program's own."""
    near = sorted(points, key=lambda point: abs(position(point) - place))[:STENCIL]
    nodes, total = [position(point) for point in near], 0.0
    for own, point in zip(nodes, near, strict=True):
        others = [node for node in nodes if node != own]
        weight = math.prod((place - node) / (own - node) for node in others) ** 2
        value, slope = (float(point[part][name]["value"]) for part in ("quantities", "slopes"))
        rate = 2 * sum(1 / (own - node) for node in others)
        total += weight * (
            math.log(value) + (place - own) * (slope / value - rate * math.log(value))
        )
    return math.exp(total)


def write_table(folder: Path, rows: int) -> None:
    """Write true rows of 8 digits, at seeded places all along both branches."""
    lines, chance = [",".join(QUANTITIES)], random.Random(1)
    for family in BRANCHES:
        points = [
            json.loads(file.read_text()) for file in sorted((folder / family).glob("point-*"))
        ][:-1]
        for _ in range(rows // len(BRANCHES)):
            place = chance.uniform(position(points[0]), position(points[-1]))
            lines.append(",".join(f"{between(points, name, place):.7e}" for name in QUANTITIES))
    (folder / f"{rows}.csv").write_text("\n".join(lines))


def tables(_rounds: int) -> None:
    """A table of both families in D = 6, against the two branches that it spans at its digits."""
    print_head("Comparing a table", "Work", "Seconds", "Over the two branches")
    with TemporaryDirectory() as folder:
        spanned = 0.0
        for family, end in BRANCHES.items():
            run(f"branch --dim 6 {end} --out {family}", folder)
            spanned += run(f"branch --dim 6 {end} --digits 8 --out rough-{family}", folder).seconds
        print_row("The two branches, to 8 digits", f"{spanned:.3g}", "1")
        saved = " ".join(f"--branch {family}" for family in BRANCHES)
        for rows, more in ((200, ""), (2000, ""), (2000, saved)):
            write_table(Path(folder), rows)
            seconds = run(f"compare {rows}.csv --dim 6 {more}", folder).seconds
            work = f"{rows} rows" + (", with saved branches of 12 digits" if more else "")
            print_row(work, f"{seconds:.3g}", f"{seconds / spanned:.2f}")


def keyed(rounds: int) -> None:
    """Long tables with keys, against the commands that compute them."""
    print_head("Tables with keys", "Work", "Seconds")
    wavenumbers = ",".join(f"{0.00087 * step:.7f}" for step in range(1, 1001))
    with TemporaryDirectory() as folder:
        run("solve --dim 5 --lambda 340 --out string.json", folder)
        for name, line in (
            ("curve.csv", f"growth --dim 5 --k {wavenumbers} --digits 8 --round --csv"),
            ("profile.csv", "horizon string.json --points 10000 --digits 8 --round"),
        ):
            with Path(folder, name).open("w") as table:
                subprocess.run([PROGRAM, *line.split(), "--quiet"], cwd=folder, stdout=table, check=True)
        for line in (
            "growth --dim 5 --k 0.5 --digits 8",
            "compare curve.csv",
            "horizon string.json --points 10000",
            "compare profile.csv --solution string.json",
        ):
            print_row(f"`{line}`", f"{median(run(line, folder).seconds for _ in range(rounds)):.3g}")


def refusal(line: str) -> float:
    """Return the seconds that a request takes to be refused."""
    start = time.perf_counter()
    status = subprocess.run(
        [str(PROGRAM), *line.split()], capture_output=True, check=False
    ).returncode
    if status != 2:
        raise subprocess.CalledProcessError(status, line)
    return time.perf_counter() - start


def search(rounds: int) -> None:
    """A solution by its mass, against the same by its place; and a refusal, against a short branch."""
    print_head("Solutions by their mass", "Command", "A", "B", "Seconds", "B / A", "MB")
    for shared, place, mass in (
        ("--dim 5", "--beta-c 0.22", "1.5"),
        ("--dim 5", "--beta-c 0.1", "1.6772"),
        ("--dim 5", "--beta-c 0.02", "1.7 --crossing 2"),
        ("--dim 6 --digits 25", "--beta-c 0.14", "2"),
        ("--dim 10", "--beta-c 0.1", "1.7"),
        ("--dim 6 --family hole", "--axis 0.74", "1"),
    ):
        compare(f"solve {shared}", place, f"--mass {mass}", rounds)
    print_head("A mass out of range", "D", "Seconds", "`branch --to-lambda 10`")
    for dim in (5, 10, 13):
        seconds = median(refusal(f"solve --dim {dim} --mass 3") for _ in range(min(rounds, 3)))
        with TemporaryDirectory() as folder:
            branch = run(f"branch --dim {dim} --to-lambda 10 --out run", folder).seconds
        print_row(str(dim), f"{seconds:.3g}", f"{branch:.3g}")
