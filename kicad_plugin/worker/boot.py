"""The worker's program: it finds its libraries, then answers requests until its input ends.

Run by path, since backlit is not importable yet. The one argument is the runtime, as JSON.
"""

from __future__ import annotations

import json
import sys
from importlib import import_module
from pathlib import Path
from typing import Any


def main(runtime: dict[str, Any]) -> None:
    pipe, sys.stdout = sys.stdout, sys.stderr

    def send(message: dict[str, Any]) -> None:
        print("\n" + json.dumps({"backlit": message}), file=pipe, flush=True)

    package = Path(__file__).parents[2]
    if package.name == "backlit":  # an editable install has another name, and is found without this
        sys.path.insert(0, str(package.parent))
    answer, failure = None, ""
    try:
        folders = runtime.get("folders", [])
        if "wheels" in runtime:
            wheels = import_module("backlit.kicad_plugin.worker.wheels")
            folders = [str(wheels.libraries(Path(runtime["wheels"]), lambda text: send({"progress": text})))]
        sys.path[1:1] = folders
        answer = import_module("backlit.kicad_plugin.worker.serve").answer
    except ImportError as error:
        failure = f"backlit cannot load its libraries in {sys.executable}: {error}. Install the plugin again."
    except Exception as error:
        failure = f"backlit cannot set up its libraries. {error}"
    for line in sys.stdin.buffer:
        send(answer(**json.loads(line)) if answer else {"error": failure})


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
