"""maturin, with the tools that building GMP needs, and a build folder whose path will do."""

import os
import subprocess
from pathlib import Path

from maturin import build_editable, build_sdist, build_wheel  # type: ignore[import-untyped]

__all__ = ["build_editable", "build_sdist", "build_wheel"]

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"

# As in scripts/run, this shortens the builds of GMP and MPFR.
os.environ.setdefault("CONFIG_SHELL", "/bin/sh")

if (SCRIPTS / "target-dir").exists():
    subprocess.run([SCRIPTS / "setup"], check=True)
    folder = subprocess.check_output([SCRIPTS / "target-dir"], text=True)
    os.environ["CARGO_TARGET_DIR"] = folder.removesuffix("\n")
