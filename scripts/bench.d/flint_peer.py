"""FLINT's side of kernels.py: the CPU nanoseconds of a multiply-add in arb_mat."""

import argparse
import importlib
import time
from pathlib import Path

LEAST_NANOSECONDS = 1.5e7


def product(bits: int, size: int) -> float:
    """Time a square product, in batches that double until one is long enough."""
    # Imported by name, since it exists only in the environment that kernels.py makes.
    flint = importlib.import_module("flint")
    flint.ctx.prec = bits
    flint.ctx.threads = 1
    # The entries of precision/benches/kernels.rs. Midpoints spare FLINT work on radii.
    entries = [
        (flint.arb(2 * (index * 619 % 1009) - 1009) / 1013).mid() for index in range(size * size)
    ]
    a, b = flint.arb_mat(size, size, entries), flint.arb_mat(size, size, entries)
    _ = a * b
    calls = 1
    while True:
        start = time.process_time_ns()
        for _call in range(calls):
            _ = a * b
        elapsed = time.process_time_ns() - start
        if elapsed > LEAST_NANOSECONDS:
            return elapsed / (calls * size**3)
        calls *= 2


def peak_memory() -> str:
    """Give the peak resident memory in KiB, or NaN outside Linux."""
    status = Path("/proc/self/status")
    words = status.read_text().split() if status.exists() else []
    return words[words.index("VmHWM:") + 1] if "VmHWM:" in words else "nan"


def main() -> None:
    """Print the time and the peak memory."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bits", type=int)
    parser.add_argument("size", type=int)
    arguments = parser.parse_args()
    print(product(arguments.bits, arguments.size), peak_memory())


if __name__ == "__main__":
    main()
