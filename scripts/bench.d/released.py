"""Run today's program in turn with another build: the last release, or one with faer's LU."""

import json
import shutil
import subprocess
from decimal import Context, Decimal, localcontext
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from commands import PROGRAM, ROOT, Run, run
from kernels import SetupError
from tables import print_head, print_row

RELEASE = "341f8d6"
# Each command, and whether it is short enough to be repeated.
SOLVES = (
    ("solve --dim 5 --lambda 340", True),
    ("solve --dim 5 --lambda 340 --digits 25 --threads 1", True),
    ("solve --dim 5 --lambda 340 --scheme published", False),
    ("solve --dim 5 --lambda 1e12", True),
    ("solve --dim 5 --beta-c 1e-120", True),
    ("solve --dim 10 --beta-c 1e-120", True),
    ("threshold --dim 5 --digits 300", False),
    ("solve --dim 14 --beta-c 1e-8", True),
    ("solve --dim 6 --lambda 200 --digits 24", True),
    ("merger --dim 6 --digits 45", True),
    ("branch --dim 6 --to-lambda 2000 --out run", True),
    ("branch --dim 5 --to-lambda 1e4 --out run", True),
)
FACTORED = (
    "solve --dim 5 --lambda 340",
    "solve --dim 5 --lambda 340 --digits 25",
    "solve --dim 10 --beta-c 1e-120",
    "solve --dim 6 --family hole --axis 0.8",
    "merger --dim 5 --digits 35",
)
DEEPEST = "solve --dim 5 --beta-c 1e-120 --out deepest.json"
AT_WAIST = "eval deepest.json --points waist.csv"
# With the rounds of each.
LONG = (
    ("merger --dim 5 --digits 100", 1),
    ("merger --dim 5 --digits 50", 1),
    ("branch --dim 6 --to-lambda 1e10 --digits 24 --out run", 1),
    ("branch --dim 5 --to-lambda 1e4 --out run", 3),
    ("solve --dim 15 --beta-c 1e-10", 1),
    ("solve --dim 5 --lambda 340 --digits 25", 5),
    ("threshold --dim 100 --digits 300", 1),
    (AT_WAIST, 1),
)


def build() -> Path:
    """Return the released program. It is built once, from the history of the checkout."""
    folder = PROGRAM.parents[1] / RELEASE
    program = folder / "target" / "release" / "blackstring"
    if program.exists():
        return program
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        raise SetupError(f"this checkout does not have the commit {RELEASE}")
    folder.mkdir(exist_ok=True)
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    command = ["cargo", "build", "--release", "--locked", "--target-dir", "target"]
    subprocess.run(command, cwd=folder, check=True)
    return program


def points_at_waist() -> str:
    """Return 100 points whose z needs L to 150 digits."""
    command = [str(PROGRAM), "certify", "--dim", "5", "--digits", "170", "--json"]
    proof = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    with localcontext(Context(prec=160)):
        waist = Decimal(proof["l_gl"]["lower"]) / 2
        return "r,z\n" + "".join(f"1,{waist - Decimal(step).scaleb(-143)}\n" for step in range(100))


def once(line: str, program: Path) -> Run:
    """Run in a new folder, so that no branch carries on."""
    with TemporaryDirectory() as folder:
        if line == AT_WAIST:
            run(DEEPEST, folder, program)
            Path(folder, "waist.csv").write_text(points_at_waist())
        return run(line, folder, program)


def compare(cases: list[tuple[str, int]], old: Path, name: str = RELEASE) -> None:
    """Print one row for each command, from this many rounds."""
    print_head(f"{name} and today", "Command", "Seconds", "Faster by", "MB")
    for line, rounds in cases:
        pairs = [(once(line, old), once(line, PROGRAM)) for _ in range(rounds)]
        sides = list(zip(*pairs, strict=True))
        print_row(
            f"`{line}`",
            " / ".join(f"{median(r.seconds for r in side):.3g}" for side in sides),
            f"{median(then.seconds / now.seconds for then, now in pairs):.2f}",
            " / ".join(f"{max(r.megabytes for r in side):.0f}" for side in sides),
        )


def solves(rounds: int) -> None:
    """The runs of the part `solve`."""
    compare([(line, rounds if is_short else 1) for line, is_short in SOLVES], build())


def long_runs(_rounds: int) -> None:
    """Many digits near pinch-off."""
    compare(list(LONG), build())


def sparse_lu(rounds: int) -> None:
    """The preconditioner factored by faer's sparse LU, against the multifrontal one."""
    with TemporaryDirectory() as folder:
        command = ["cargo", "build", "--release", "--locked"]
        subprocess.run([*command, "--features", "faer-lu"], cwd=ROOT, check=True)
        other = Path(shutil.copy(PROGRAM, folder))
        subprocess.run(command, cwd=ROOT, check=True)
        compare([(line, min(rounds, 3)) for line in FACTORED], other, "faer's LU")
