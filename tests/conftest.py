import os
import shutil

import pytest

pytest.register_assert_rewrite("support")

PROGRAMS = {"kicad": "kicad-cli", "ngspice": "ngspice", "browser": "chromium"}


def pytest_runtest_setup(item):
    for marker, program in PROGRAMS.items():
        if item.get_closest_marker(marker) and not shutil.which(program):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")
