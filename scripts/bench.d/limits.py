"""Run the far ends of the limits, hold the estimate of memory against the peak, and time Ctrl-C."""

import re
import signal
import subprocess
import time
from tempfile import TemporaryDirectory

from commands import COLUMNS, PROGRAM, measure, run
from tables import print_head, print_row

CORNERS = (
    "merger --dim 10 --digits 100",
    "solve --dim 15 --beta-c 1e-10 --digits 100",
    "solve --family hole --dim 5 --axis 1e-50 --digits 50",
    "solve --family hole --dim 10 --axis 1e-50 --digits 50",
    "solve --family hole --dim 5 --mass 1e-6 --digits 50",
    "solve --family hole --dim 10 --mass 1e-6 --digits 50",
    "onset --dim 5 --order 20 --digits 100",
    "onset --dim 100 --order 20 --digits 100",
    "critical-dimension --digits 100",
    "certify --dim 100 --digits 10000",
)
ESTIMATED = (
    "threshold --dim 5 --digits 200",
    "threshold --dim 60 --digits 150",
    "threshold --dim 5 --digits 100 --scheme published",
    "solve --dim 5 --lambda 340",
    "solve --dim 6 --lambda 50 --digits 20 --threads 1",
    "solve --dim 6 --lambda 50 --digits 20 --threads 8",
    "solve --dim 9 --beta-c 1e-60",
    "solve --dim 12 --lambda 5",
    "merger --dim 15",
    "merger --family hole --dim 13",
    "solve --dim 8 --lambda 1e-3 --digits 20",
    "solve --dim 5 --lambda 30 --scheme published",
    "merger --dim 5 --digits 25",
    "merger --dim 7 --digits 30",
    "solve --family hole --dim 6 --axis 0.8 --digits 16",
    "merger --family hole --dim 6 --digits 20",
    "onset --dim 7 --order 10 --digits 40",
    "growth --dim 5 --k 0.5 --digits 200",
    "growth --dim 14 --digits 100",
)
CAPPED = ("solve --dim 6 --lambda 50 --digits 20", "merger --dim 9 --digits 100")
CAPS = (100, 150, 200, 300, 500, 1000, 2000)
INTERRUPTED = (
    "threshold --dim 100 --digits 300",
    "certify --dim 100 --digits 10000",
    "merger --dim 5 --digits 50",
    "solve --dim 6 --lambda 202 --digits 18 --scheme published",
    "branch --family hole --dim 6 --to-axis 1e-9 --digits 24 --out run",
    "onset --dim 5 --order 20 --digits 100",
    "growth --dim 5 --k 1e-20 --digits 300",
)


def corners(_rounds: int) -> None:
    """Each end of the table of limits, once."""
    print_head("The far ends of the limits", *COLUMNS)
    for line in CORNERS:
        measure(line, 1)


def estimate(line: str) -> float:
    """Return the largest estimate of a run, in megabytes: the budget under which it goes through."""
    allowed = 1
    while True:
        command = [str(PROGRAM), *line.split(), "--max-memory", f"{allowed}M"]
        refusal = subprocess.run(command, capture_output=True, text=True, check=False).stderr
        if not (need := re.search(r"needs about (\d+) MB", refusal)):
            return allowed * 2**20 / 1e6
        allowed = int(need[1])


def memory(_rounds: int) -> None:
    """The estimate must lie between the peak and 1.5 times that, and a cap must not crash a run."""
    print_head("The estimate of memory", "Command", "Peak (MB)", "Estimate over peak")
    for line in ESTIMATED:
        peak = run(line).megabytes
        print_row(f"`{line}`", f"{peak:.0f}", f"{estimate(line) / peak:.2f}")
    print_head("Exit status under `ulimit -v`", "Command", *(f"{cap} MB" for cap in CAPS))
    for line in CAPPED:
        capped = ([f'ulimit -v {cap << 10}; exec "$0" {line}', str(PROGRAM)] for cap in CAPS)
        ends = (subprocess.run(["sh", "-c", *c], capture_output=True, check=False) for c in capped)
        print_row(f"`{line}`", *(str(end.returncode) for end in ends))


def delay(line: str, after: float) -> float:
    """Return the seconds that a run takes to end, when it is interrupted `after` so many."""
    with TemporaryDirectory() as folder:
        command = [str(PROGRAM), *line.split()]
        child = subprocess.Popen(
            command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        time.sleep(after)
        start = time.perf_counter()
        child.send_signal(signal.SIGINT)
        child.wait()
        return time.perf_counter() - start


def cancel(_rounds: int) -> None:
    """The longest of three interruptions."""
    print_head("From Ctrl-C to the exit", "Command", "Seconds")
    for line in INTERRUPTED:
        print_row(f"`{line}`", f"{max(delay(line, after) for after in (0.5, 1.7, 3.1)):.2f}")
