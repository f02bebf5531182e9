"""Check the algebra of docs/proof.md. The exit status is 1 if an identity fails."""

import sys
from itertools import chain

import growth
import static
from algebra import is_zero


def main() -> int:
    """Print a line for each identity."""
    failures = 0
    for name, left, right in chain(static.identities(), growth.identities()):
        # The second test shows that the first can fail.
        holds = is_zero(left - right) and not is_zero(left - 2 * right)
        print(f"{'holds' if holds else 'FAILS'}  {name}", flush=True)
        failures += not holds
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
