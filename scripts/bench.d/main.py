"""Measure time and peak memory, and print Markdown tables. Use an idle machine."""

import argparse
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import commands
import kernels
import limits
import onset
import searches
import spectra

PARTS = {
    "solve": commands.solve,
    "dimensions": commands.dimensions,
    "published": commands.published,
    "branch": commands.branch,
    "merger": commands.merger,
    "holes": commands.holes,
    "krylov": commands.krylov,
    "compare": searches.tables,
    "keyed": searches.keyed,
    "search": searches.search,
    "onset": onset.onset,
    "certify": commands.certify,
    "growth": commands.growth,
    "modes": spectra.modes,
    "corners": limits.corners,
    "memory": limits.memory,
    "cancel": limits.cancel,
    "qd": kernels.against_qd,
    "flint": kernels.against_flint,
    "peak": kernels.against_peak,
}


def main() -> int:
    """Run the parts that were asked for. One that lacks its peer gives exit status 1."""
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each short case")
    arguments = parser.parse_args()
    if arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    if unknown := [part for part in arguments.parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]}; choose from {', '.join(PARTS)}")
    status = 0
    for part in arguments.parts or PARTS:
        try:
            # A command inherits the peak memory of its parent, so no part may raise another's.
            with ProcessPoolExecutor(1) as process:
                process.submit(PARTS[part], arguments.rounds).result()
        except kernels.SetupError as error:
            print(f"A comparison is missing: {error}", file=sys.stderr)
            status = 1
    return status


if __name__ == "__main__":
    try:
        sys.exit(main())
    except subprocess.CalledProcessError as failure:
        sys.exit(str(failure))
