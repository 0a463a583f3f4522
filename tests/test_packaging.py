"""The installed package, away from the checkout; and the rules on what may import what."""

import ast
import importlib
import shutil
import subprocess
import sys
import zipfile

import pytest

from support import ROOT
from support.specs import example_path

MAY_IMPORT = {
    "core": set(),
    "symbols": set(),
    "templates": set(),
    "generator": {"core", "symbols", "templates"},
    "project": {"core", "generator"},
    "kicad_plugin": {"core", "generator", "project"},
    "cli": {"core", "generator", "project", "kicad_plugin"},
}


def run(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, cwd=cwd)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def source(tmp_path):
    copy = tmp_path / "source"
    for folder in MAY_IMPORT:
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    return copy


def assert_generates(requirement, tmp_path):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    run(tmp_path / "venv/bin/pip", "install", "--quiet", requirement)
    shutil.rmtree(tmp_path / "source")
    run(tmp_path / "venv/bin/backlit", "generate", example_path("bd83a14efv-boost"), "-o", "out", cwd=tmp_path)
    assert b"BD83A14EFV-M" in (tmp_path / "out/bd83a14efv-boost.kicad_sch").read_bytes()
    assert (tmp_path / "out/report.html").exists() and list((tmp_path / "out/backlit.pretty").iterdir())


def test_the_wheel_holds_every_file_under_one_name_and_generates(source, tmp_path):
    files = {f"backlit/{path.relative_to(source)}" for path in source.glob("*/**/*") if path.is_file()}
    run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path / "dist", source)
    (wheel,) = (tmp_path / "dist").glob("*.whl")
    assert {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name} == files
    assert_generates(wheel, tmp_path)


def test_an_install_from_a_git_url_generates(source, tmp_path):
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    for arguments in (("init", "-q"), ("add", "."), (*identity, "commit", "-qm", "All")):
        run("git", *arguments, cwd=source)
    assert_generates(f"git+{source.as_uri()}", tmp_path)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_point_one_way(folder):
    imported = set()
    for path in (ROOT / folder).rglob("*.py"):
        depth = len(path.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == depth:
                imported |= {node.module.split(".")[0]} if node.module else {alias.name for alias in node.names}
    assert imported <= MAY_IMPORT[folder] | {folder}


@pytest.mark.parametrize("package", ["core", "generator", "project"])
def test_every_public_name_loads_and_is_documented(package):
    module, manual = importlib.import_module(f"backlit.{package}"), (ROOT / "docs/python.md").read_text("utf-8")
    for name in module.__all__:
        assert callable(getattr(module, name)) and f"`{name}" in manual, name


def test_the_manuals_program_runs(tmp_path):
    program = (ROOT / "docs/python.md").read_text("utf-8").split("```python\n")[1].split("```")[0]
    assert "mA" in run(sys.executable, "-c", program, cwd=tmp_path)
    assert (tmp_path / "cluster/cluster.kicad_sch").exists()
