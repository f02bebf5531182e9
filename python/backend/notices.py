"""The licences of all that is linked into the wheel."""

import json
import re
import subprocess
from pathlib import Path
from typing import Any

IS_NOTICE = re.compile(r"(licen[sc]e|copying|copyright|notice|unlicense)", re.IGNORECASE)
# The C libraries that the crate gmp-mpfr-sys builds, and their homes.
LIBRARIES = {"gmp": "https://gmplib.org", "mpfr": "https://www.mpfr.org"}
LEAD = """The crates that are compiled into blackstring, each with the notices of its package.
Their sources are on crates.io. Rust's standard library is linked too, under MIT or Apache-2.0.
"""
RELINKING = """{name} ({home}) is linked statically, under the GNU LGPL, version 3 or later.
Its unchanged source is in the crate {crate}. To link another version, build the sdist of
blackstring with BLACKSTRING_FEATURES=system-libs in the environment, as its manual describes.
"""


def linked_crates(project: Path) -> list[dict[str, Any]]:
    """Return cargo's record of each crate from a registry that the project needs at run time."""
    host = subprocess.check_output(["rustc", "--print", "host-tuple"], text=True).strip()
    command = ["cargo", "metadata", "--locked", "--format-version=1", f"--filter-platform={host}"]
    metadata = json.loads(subprocess.check_output(command, cwd=project))
    nodes = {node["id"]: node for node in metadata["resolve"]["nodes"]}
    needed, waiting = set(), [metadata["resolve"]["root"]]
    while waiting:
        if (crate := waiting.pop()) not in needed:
            needed.add(crate)
            for dependency in nodes[crate]["deps"]:
                if any(kind["kind"] is None for kind in dependency["dep_kinds"]):
                    waiting.append(dependency["pkg"])
    return [crate for crate in metadata["packages"] if crate["id"] in needed and crate["source"]]


def texts(folder: Path, files: list[Path]) -> str:
    """Return the files, each under its name."""
    contents = (file.read_text(encoding="utf-8", errors="replace") for file in files)
    names = (file.relative_to(folder) for file in files)
    return "".join(f"\n--- {name}\n\n{text}\n" for name, text in zip(names, contents, strict=True))


def write_notices(project: Path, own: Path, out: Path) -> list[str]:
    """Write the project's `own` licence and all others into `out`, and return the files' names."""
    files = {"LICENSE": own.read_text(encoding="utf-8"), "CRATES.txt": LEAD}
    for crate in linked_crates(project):
        folder, title = Path(crate["manifest_path"]).parent, f"{crate['name']} {crate['version']}"
        # The sources of the C libraries lie in folders of their own.
        is_c = crate["name"] == "gmp-mpfr-sys"
        found = folder.iterdir() if is_c else folder.rglob("*")
        notices = [f for f in found if f.is_file() and IS_NOTICE.match(f.name) and f.suffix != ".rs"]
        files["CRATES.txt"] += f"\n{'=' * 79}\n{title}\nLicence: {crate['license']}\n"
        files["CRATES.txt"] += "".join(f"Author: {author}\n" for author in crate["authors"])
        files["CRATES.txt"] += texts(folder, sorted(notices))
        for name, home in LIBRARIES.items() if is_c else ():
            (source,) = folder.glob(f"{name}-*-c")
            lead = RELINKING.format(name=source.name.removesuffix("-c"), home=home, crate=title)
            notices = [*source.glob("AUTHORS"), *sorted(source.glob("COPYING*"))]
            files[f"{name.upper()}.txt"] = lead + texts(source, notices)
    out.mkdir(exist_ok=True)
    for name, text in files.items():
        (out / name).write_text(text, encoding="utf-8")
    return list(files)
