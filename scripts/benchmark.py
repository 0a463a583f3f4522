"""`generate` and one design, each as a ratio to importing the libraries that `generate` uses. Exits 1 on a miss.

python scripts/benchmark.py [--runs 15] [SPEC ...]
"""

import argparse
import compileall
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import backlit.core
from backlit.core import design, load_spec

ROOT = Path(__file__).resolve().parents[1]
LIBRARIES = "import click, jinja2, tomlkit, rich.console, rich.table; from pydantic import BaseModel, Field"
GENERATE_RATIO, DESIGN_RATIO, MEMORY = 2.0, 0.1, 100.0  # the last in MiB


def run(*command):
    """A whole process: its seconds on the clock, and its peak MiB."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *command], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"{' '.join(command)} ended with status {process.returncode}")
    return time.perf_counter() - start, usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def content(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def measure(path, runs):
    """Each ratio is of times taken one after the other, so that a busy machine weighs on both alike."""
    spec, imports, generates, designs, outputs = load_spec(path), [], [], [], []
    for _ in range(runs):
        imports.append(run("-c", LIBRARIES)[0])
        with tempfile.TemporaryDirectory() as folder:
            generates.append(run("-c", "from backlit.cli import main; main()", "generate", str(path), "-o", folder))
            outputs.append(content(Path(folder)))
        start = time.perf_counter()
        design(spec)
        designs.append(time.perf_counter() - start)
    seconds, memory = zip(*generates)
    ratios = (median(each / base for each, base in zip(times, imports)) for times in (seconds, designs))
    return median(imports), *ratios, max(memory), all(each == outputs[0] for each in outputs)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("specs", nargs="*", type=Path, default=sorted((ROOT / "examples").glob("*.toml")))
    parser.add_argument("--runs", type=int, default=15)
    arguments = parser.parse_args()
    for name in ("cli", "core", "generator", "project", "symbols"):  # as pip does for the libraries
        compileall.compile_dir(Path(backlit.core.__file__).parents[1] / name, quiet=1)
    print("| Spec | Import | generate ÷ import | design ÷ import | Memory | Same bytes |\n|---|---|---|---|---|---|")
    met = True
    for path in arguments.specs:
        base, whole, one, memory, same = measure(path, max(arguments.runs, 2))
        cells = path.stem, f"{base * 1e3:.0f} ms", f"{whole:.2f}", f"{one:.3f}", f"{memory:.0f} MiB"
        print(f"| {' | '.join(cells)} | {'yes' if same else 'NO'} |", flush=True)
        met &= whole <= GENERATE_RATIO and one <= DESIGN_RATIO and memory < MEMORY and same
    print(f"| Target | | ≤ {GENERATE_RATIO:g} | ≤ {DESIGN_RATIO:g} | < {MEMORY:g} MiB | yes |")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
