"""maturin, with the tools that building GMP needs, the program, and the licences.

The sdist keeps the layout of the checkout, with a pyproject.toml at its top that leads here.
"""

import io
import os
import shutil
import subprocess
import sys
import tarfile
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import maturin  # type: ignore[import-untyped]
from notices import write_notices

__all__ = ["build_editable", "build_sdist", "build_wheel"]

Settings = Mapping[str, Any] | None

PYTHON = Path(__file__).resolve().parents[1]
TOP = PYTHON.parent
# Cargo refuses a manifest whose tests or examples are missing.
SOURCES = (
    *("CHANGELOG.md", "CITATION.cff", "Cargo.lock", "Cargo.toml", "LICENSE", "README.md"),
    *("benches", "docs", "examples", "golden", "precision", "python", "scripts", "src", "tests"),
)
LEFT_OUT = ("target", "__pycache__")


def prepare(folder: str, compiles: bool = True) -> Path:
    """Go to maturin's project, and return the absolute path of the `folder` for the result."""
    out = Path(folder).resolve()
    os.chdir(PYTHON)
    if compiles:
        subprocess.run([TOP / "scripts" / "setup"], check=True)
        # As in scripts/run, this shortens the builds of GMP and MPFR.
        os.environ.setdefault("CONFIG_SHELL", "/bin/sh")
        target = subprocess.check_output([TOP / "scripts" / "target-dir"], text=True)
        os.environ["CARGO_TARGET_DIR"] = target.removesuffix("\n")
    return out


def features() -> list[str]:
    """Return the arguments for the features of cargo that BLACKSTRING_FEATURES names."""
    names = os.environ.get("BLACKSTRING_FEATURES")
    return [f"--features={names}"] if names else []


def with_features(settings: Settings) -> Settings:
    """Return maturin's settings, with those features."""
    arguments = [*maturin.get_maturin_pep517_args(settings), *features()]
    return {**(settings or {}), "maturin.build-args": arguments}


def build_editable(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    """Build the module alone, in place."""
    out = str(prepare(wheel_directory))
    return str(maturin.build_editable(out, with_features(config_settings)))


def build_program() -> Path:
    """Build the command line. With the module's package, so that the two share all features."""
    packages = ["--package", "blackstring", "--package", "blackstring-python"]
    command = ["cargo", "build", "--release", "--locked", *packages, "--bin", "blackstring"]
    subprocess.run([*command, *features()], check=True)
    return Path(os.environ["CARGO_TARGET_DIR"], "release", "blackstring")


def build_wheel(
    wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None
) -> str:
    """Build the module, and add the program and the licences to its wheel."""
    out, wheel = prepare(wheel_directory), [sys.executable, "-m", "wheel"]
    with TemporaryDirectory() as work:
        name = str(maturin.build_wheel(work, with_features(config_settings)))
        subprocess.run([*wheel, "unpack", "--dest", work, Path(work, name)], check=True)
        (info,) = Path(work).glob("*/*.dist-info")
        scripts = info.with_suffix(".data") / "scripts"
        scripts.mkdir(parents=True)
        subprocess.run(["strip", shutil.copy(build_program(), scripts)], check=True)

        files = write_notices(PYTHON, TOP / "LICENSE", info / "licenses")
        version, rest = (info / "METADATA").read_text(encoding="utf-8").split("\n", 1)
        lines = [version, *(f"License-File: {file}" for file in files), rest]
        (info / "METADATA").write_text("\n".join(lines), encoding="utf-8")
        subprocess.run([*wheel, "pack", "--dest-dir", out, info.parent], check=True)
    return name


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    """Pack the sources of the module, the library and the program."""
    out = prepare(sdist_directory, compiles=False)
    with TemporaryDirectory() as work:
        info = Path(work, maturin.prepare_metadata_for_build_wheel(work, config_settings))
        stem, (version, rest) = info.stem, (info / "METADATA").read_bytes().split(b"\n", 1)
    # The licences of the crates are gathered only when a wheel is built.
    metadata = b"\n".join([version, b"Dynamic: License-File", rest])
    project = (PYTHON / "pyproject.toml").read_bytes().replace(b'["backend"]', b'["python/backend"]')

    def kept(entry: tarfile.TarInfo) -> tarfile.TarInfo | None:
        entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
        name = Path(entry.name).name
        return None if name in LEFT_OUT or name.startswith(".") or name.endswith(".so") else entry

    with tarfile.open(out / f"{stem}.tar.gz", "w:gz") as archive:
        for source in SOURCES:
            archive.add(TOP / source, f"{stem}/{source}", filter=kept)
        for name, content in (("PKG-INFO", metadata), ("pyproject.toml", project)):
            entry = tarfile.TarInfo(f"{stem}/{name}")
            entry.size, entry.mtime = len(content), (PYTHON / "pyproject.toml").stat().st_mtime
            archive.addfile(entry, io.BytesIO(content))
    return f"{stem}.tar.gz"
