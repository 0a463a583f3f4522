#!/usr/bin/env python3
"""Build the zip for "Install from File" in KiCad's Plugin and Content Manager.

Run it where backlit is installed. pip fetches the libraries' wheels for every system that KiCad runs on.
"""

from __future__ import annotations

import argparse
import re
import subprocess
import sys
import tempfile
import zipfile
from importlib.metadata import requires
from pathlib import Path

from backlit.core.version import VERSION
from backlit.kicad_plugin.package import HERE, LIBRARIES, json_bytes, metadata, plugin_files

# KiCad brings Python 3.9 on macOS and 3.11 on Windows, and takes the distribution's on Linux. The oldest comes first,
# since the versions that pip chooses for it then hold for all.
TARGETS = [
    "3.9-macosx_11_0_arm64",
    "3.9-macosx_11_0_x86_64",
    "3.11-win_amd64",
    "3.11-win_arm64",
    *(f"3.{minor}-manylinux2014_x86_64" for minor in range(9, 15)),
    *(f"3.{minor}-manylinux2014_aarch64" for minor in range(11, 15)),
]


def download(target, wanted, folder, *options):
    python, platform = target.split("-", 1)
    command = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary", ":all:", "--dest", folder]
    if subprocess.run([*command, "--python-version", python, "--platform", platform, *options, *wanted]).returncode:
        sys.exit(f"pip could not fetch the wheels for {target}.")


def wheels(targets):
    with tempfile.TemporaryDirectory() as folder:
        wanted = [each for each in requires("backlit") if re.match(r"[\w-]+", each)[0].lower() in LIBRARIES]
        download(targets[0], wanted, folder)
        binary = ["==".join(path.name.split("-")[:2]) for path in Path(folder).glob("*") if "-any." not in path.name]
        for target in targets[1:]:
            download(target, binary, folder, "--no-deps")
        return {path.name: path.read_bytes() for path in Path(folder).glob("*.whl")}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=Path(f"dist/backlit-{VERSION}-kicad.zip"))
    parser.add_argument("--target", action="append", help=f"only for this Python and system, such as {TARGETS[2]}")
    arguments = parser.parse_args()
    files = {
        "metadata.json": json_bytes(metadata()),
        "resources/icon.png": (HERE / "icons/icon64.png").read_bytes(),
        "plugins/LICENSE": (Path(__file__).resolve().parents[1] / "LICENSE").read_bytes(),
        **{f"plugins/{name}": data for name, data in plugin_files().items()},
        **{f"plugins/wheels/{name}": data for name, data in wheels(arguments.target or TARGETS).items()},
    }
    arguments.output.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(arguments.output, "w") as archive:
        for name, data in sorted(files.items()):
            entry = zipfile.ZipInfo(name)  # which has a fixed date
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    print(f"Wrote {arguments.output}, {arguments.output.stat().st_size / 1e6:.1f} MB.")


if __name__ == "__main__":
    main()
