#!/usr/bin/env python3
"""Time `backlit bom` against `kicad-cli sch export bom`, and show how it grows with sheets and with a catalogue.

Each figure is of a whole process: the median CPU time and peak memory of several runs, taken in turn. Needs Linux or
macOS, kicad-cli and KiCad's demos. The exit status is 1 where a target is missed.
"""

from __future__ import annotations

import argparse
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from typing import NamedTuple

SPEC = Path(__file__).parents[1] / "examples" / "bd83a14efv-boost.toml"
BACKLIT = [sys.executable, "-m", "backlit.cli"]
GROWTH = 10
NOISE = 1.15  # allowed over linear


class Usage(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:6.2f} s {self.megabytes:5.0f} MB"


def run(command: list[object]) -> Usage:
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            output.seek(0)
            sys.exit(f"{process.args} failed:\n{output.read().decode(errors='replace')}")
    return Usage(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def measure(runs: int, *commands: list[object]) -> list[Usage]:
    rounds = [[run(command) for command in commands] for _ in range(runs)]
    return [Usage(*map(median, zip(*own))) for own in zip(*rounds)]


def many_sheets(schematic: Path, folder: Path, count: int) -> Path:
    """A project of `count` different files, each a copy of the schematic with references of its own."""
    folder.mkdir()
    text = schematic.read_text(encoding="utf-8")
    sheets = []
    for index in range(count):
        own = re.sub(r'((?:"Reference"|\(reference) "[A-Z]+)(\d+)"', rf'\g<1>{index + 1}0\g<2>"', text)
        (folder / f"{index}.kicad_sch").write_text(own, encoding="utf-8")
        fields = f'(property "Sheetname" "S{index}") (property "Sheetfile" "{index}.kicad_sch")'
        sheets.append(f'(sheet (uuid "{index}") {fields})')
    root = folder / "root.kicad_sch"
    root.write_text(f'(kicad_sch (version 20250114) (uuid "root") {" ".join(sheets)})', encoding="utf-8")
    return root


def catalogue(path: Path, rows: int) -> Path:
    """Made-up resistors and capacitors, each with its own number, price and stock."""
    with path.open("w", encoding="utf-8") as file:
        file.write("MPN,Type,Value,Tolerance,Voltage,Power,Dielectric,Package,Stock,Price\n")
        for row in range(rows):
            value = f"{10 ** (row // 2 % 480 / 96):.3g}"
            part = f"Resistor,{value}Ω,1%,200,0.25," if row % 2 else f"Capacitor,{value}nF,10%,50,,X7R"
            file.write(f"X-{row},{part},1206,{row + 100},1:0.{row + 10000}|100:0.0{row + 10000}\n")
    return path


def race(title: str, root: Path, output: Path, runs: int) -> bool:
    ours, theirs = measure(
        runs,
        [*BACKLIT, "bom", root, "--force", "-o", output],
        ["kicad-cli", "sch", "export", "bom", root, "-o", output],
    )
    print(f"{title:<28} backlit {ours}   kicad-cli {theirs}   time ratio {ours.seconds / theirs.seconds:.2f}")
    return ours.seconds <= theirs.seconds


def growth(title: str, size: int, commands: list[list[object]], runs: int) -> bool:
    """The commands are for no input to speak of, `size`, and GROWTH times that. The first is taken off the others."""
    base, small, large = measure(runs, *commands)
    time, memory = ((big - none) / (some - none) for none, some, big in zip(base, small, large))
    print(f"{title:<28} {size:>7,} {small}   {size * GROWTH:>9,} {large}   time ×{time:.1f}, memory ×{memory:.1f}")
    return max(time, memory) <= GROWTH * NOISE


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--demos", type=Path, default=Path("/usr/share/kicad/demos"))
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--sheets", type=int, default=100)
    parser.add_argument("--rows", type=int, default=10_000)
    options = parser.parse_args()
    roots = [path.with_suffix(".kicad_sch") for path in options.demos.rglob("*.kicad_pro")]
    if not roots:
        sys.exit(f"{options.demos} holds no KiCad demos. Give --demos.")
    largest = max(roots, key=lambda root: sum(file.stat().st_size for file in root.parent.glob("*.kicad_sch")))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        output = folder / "bom.csv"
        run([*BACKLIT, "generate", SPEC, "-o", folder / "project"])
        root = next((folder / "project").glob("*.kicad_sch"))
        met = [race("Generated project", root, output, options.runs * 3)]
        race(f"Largest demo ({largest.stem})", largest, output, options.runs)
        bom: list[object] = [*BACKLIT, "bom", "--force", "-o", output]
        projects = [many_sheets(root, folder / f"s{n}", n) for n in (1, options.sheets, options.sheets * GROWTH)]
        met.append(growth("Sheets", options.sheets, [[*bom, project] for project in projects], options.runs))
        lists = [catalogue(folder / f"{n}.csv", n) for n in (10, options.rows, options.rows * GROWTH)]
        for title, command in (("bom", [*bom, root]), ("design", [*BACKLIT, "design", SPEC])):
            commands = [[*command, "--catalog", path] for path in lists]
            met.append(growth(f"Catalogue rows, {title}", options.rows, commands, options.runs))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
