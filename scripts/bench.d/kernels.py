"""Time the number kernels against the QD library and FLINT, which are installed on first use.

Times are CPU time on one thread, for one multiply-add or one exp.
"""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from tables import print_head, print_row

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PEERS = ROOT / "target" / "bench-peers"
SIZES = (32, 64, 128)
# An addition, a multiplication or an FMA each count as one f64 operation.
OPERATIONS_PER_TERM = 10
# Debian's QD splits products by Dekker's method unless it is told of FMA.
QD_WITH_FMA = "-DQD_FMS(a,b,c)=__builtin_fma(a,b,-(c))"

Command = Sequence[str | Path]


class SetupError(Exception):
    """Something could not be built or installed. The message says what to do."""


@dataclass(frozen=True)
class Run:
    """What one process measured."""

    nanoseconds: float
    megabytes: float


def succeeds(command: Command) -> bool:
    """Run a set-up step, keeping its output out of the tables."""
    try:
        done = subprocess.run(command, stdin=subprocess.DEVNULL, stdout=sys.stderr, check=False)
    except OSError:
        return False
    return done.returncode == 0


def apt_install(*packages: str) -> None:
    """Install Debian packages, if that needs no password."""
    apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "-n", "apt-get"]
    install = [*apt, "install", "-y", *packages]
    if not (succeeds(install) or (succeeds([*apt, "update"]) and succeeds(install))):
        raise SetupError(f"type `sudo apt-get install {' '.join(packages)}`")


def build_kernels() -> Path:
    """Build precision/benches/kernels.rs."""
    command = ["cargo", "build", "--release", "--package=blackstring-precision"]
    command += ["--bench=kernels", "--message-format=json-render-diagnostics"]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True)
    messages = [json.loads(line) for line in done.stdout.splitlines()]
    return next(Path(m["executable"]) for m in messages if m.get("executable"))


def build_qd(name: str, *flags: str) -> Path:
    """Build the QD peer for this CPU."""
    probe = ["g++", "-E", "-xc++", "-include", "qd/qd_config.h", os.devnull]
    if not succeeds([*probe, "-o", os.devnull]):
        apt_install("g++", "libqd-dev")
    PEERS.mkdir(parents=True, exist_ok=True)
    program = PEERS / name
    compiler = ["g++", "-O3", "-march=native", *flags]
    if not succeeds([*compiler, HERE / "qd_peer.cpp", "-o", program, "-lqd"]):
        raise SetupError("qd_peer.cpp did not compile; see the messages above")
    return program


def install_flint() -> Path:
    """Give a Python that has python-flint."""
    venv = PEERS / "venv"
    python = venv / "bin" / "python"
    create: Command = [sys.executable, "-m", "venv", "--clear", venv]
    if not (venv / "bin" / "pip").exists() and not succeeds(create):
        apt_install("python3-venv")
        succeeds(create)
    if not succeeds([python, "-m", "pip", "install", "--quiet", "python-flint"]):
        raise SetupError(f"type `{python} -m pip install python-flint`")
    return python


def run(command: Command) -> Run:
    """Run a program that prints a time, and then its peak memory in KiB."""
    # The peak that wait4 gives for a child is never below that of this script.
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    nanoseconds, kibibytes = map(float, output.split())
    return Run(nanoseconds, kibibytes * 1024 / 1e6)


def in_turn(first: Command, second: Command, rounds: int) -> list[tuple[Run, Run]]:
    """Alternate two programs, so that a change in the machine's load meets both."""
    return [(run(first), run(second)) for _ in range(rounds)]


def compare(peer: str, cases: dict[str, tuple[Command, Command]], rounds: int) -> None:
    """Print a table of our kernel against a peer."""
    columns = ["Work", "Ours (ns)", "Peer (ns)", "Peer / ours"]
    print_head(f"Against {peer}", *columns, "Ours (MB)", "Peer (MB)")
    for work, commands in cases.items():
        pairs = in_turn(*commands, rounds)
        sides = list(zip(*pairs, strict=True))
        print_row(
            work,
            *(f"{median(r.nanoseconds for r in side):.3g}" for side in sides),
            f"{median(b.nanoseconds / a.nanoseconds for a, b in pairs):.1f}",
            *(f"{max(r.megabytes for r in side):.0f}" for side in sides),
        )


def against_qd(rounds: int) -> None:
    """Compare double-double with QD, both as packaged and with its FMA switched on."""
    ours = build_kernels()
    packaged, fused = build_qd("qd"), build_qd("qd-fma", QD_WITH_FMA)
    cases: dict[str, tuple[Command, Command]] = {
        f"Product, size {size}{note}": (
            [ours, "product", "dd", str(size)],
            [peer, "product", str(size)],
        )
        for peer, note in ((packaged, ""), (fused, ", QD with FMA"))
        for size in SIZES
    }
    cases["exp"] = ([ours, "exp"], [packaged, "exp"])
    compare("QD, in double-double", cases, rounds)


def against_flint(rounds: int) -> None:
    """Compare the MPFR product with arb_mat."""
    ours, python = build_kernels(), install_flint()
    cases: dict[str, tuple[Command, Command]] = {
        f"Product, {bits} bits, size {size}": (
            [ours, "product", str(bits), str(size)],
            [python, HERE / "flint_peer.py", str(bits), str(size)],
        )
        for bits in (256, 512)
        for size in SIZES
    }
    compare("FLINT's arb_mat", cases, rounds)
    print("\nFLINT also bounds its error, and its memory includes Python's.")


def against_peak(rounds: int) -> None:
    """Compare the double-double product with a loop of nothing but FMAs."""
    ours = build_kernels()
    columns = ["Size", "Product (10⁹ operations/s)", "Peak (10⁹ FMA/s)", "Share"]
    print_head("The double-double product against the f64 peak", *columns)
    for size in SIZES:
        pairs = in_turn([ours, "product", "dd", str(size)], [ours, "peak"], rounds)
        rates = [(OPERATIONS_PER_TERM / a.nanoseconds, 1 / b.nanoseconds) for a, b in pairs]
        print_row(
            str(size),
            *(f"{median(side):.1f}" for side in zip(*rates, strict=True)),
            f"{median(rate / peak for rate, peak in rates):.0%}",
        )
    print(
        f"\nA multiply-add is {OPERATIONS_PER_TERM} f64 operations. The share can pass "
        "100% on a CPU that has adders beside its FMA units."
    )
