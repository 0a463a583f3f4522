"""The cache of compiled templates never changes a result."""

import os
import subprocess
import sys

from support.specs import example_path

_RULES = (
    "import sys; from backlit.core import design, load_spec; from backlit.generator.instance import Instance;"
    "from backlit.generator.rules import rules_text;"
    "sys.stdout.buffer.write(rules_text(design(load_spec(sys.argv[1])), Instance('p')).encode())"
)


def test_a_cold_warm_damaged_or_blocked_cache_gives_the_same_text(tmp_path):
    def rules():
        command = [sys.executable, "-c", _RULES, example_path("bd9428-boost")]
        return subprocess.run(
            command, env={**os.environ, "TMPDIR": str(tmp_path)}, capture_output=True, check=True
        ).stdout

    cold = rules()
    (cached,) = tmp_path.glob("*/backlit-*.cache")
    assert b"(rule " in cold and rules() == cold
    cached.write_bytes(cached.read_bytes()[:20])
    assert rules() == cold
    cached.unlink()
    cached.parent.rmdir()
    cached.parent.write_text("a file in the folder's place")
    assert rules() == cold
