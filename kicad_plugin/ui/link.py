"""The window's end of the pipe to a worker process. Nothing here waits, and every answer comes on the GUI's thread."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from typing import Any, Callable

Data = dict[str, Any]
Reply = Callable[[Data], None]  # it gets the result, or {"error": text}

_BOOT = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "worker", "boot.py")
_NO_CONSOLE = 0x08000000 if sys.platform == "win32" else 0


def installed_runtime(folder: str) -> Data:
    """The Python and libraries that `backlit plugin install` noted, or else KiCad's Python and the zip's wheels."""
    try:
        with open(os.path.join(folder, "runtime.json"), encoding="utf-8") as file:
            return dict(json.load(file))
    except FileNotFoundError:
        return {"python": own_python(), "wheels": os.path.join(folder, "wheels")}


def own_python() -> str:
    """This interpreter as a program. Inside an editor, `sys.executable` may be the editor, or another Python."""
    versioned = "python{}.{}".format(*sys.version_info)
    places = [
        os.path.join(sys.base_prefix, "bin", versioned),
        os.path.join(sys.base_prefix, "python.exe"),
        os.path.join(os.path.dirname(sys.executable or ""), "python.exe"),
    ]
    return next(filter(os.path.isfile, places), None) or shutil.which(versioned) or shutil.which("python3") or "python"


class Link:
    """One worker, started when it is first needed and again if it has died. It answers in order."""

    def __init__(self, runtime: Data, later: Callable[..., None], progress: Callable[[str], None]) -> None:
        self._runtime, self._later, self._progress = runtime, later, progress
        self._process: subprocess.Popen[bytes] | None = None
        self._queue: deque[tuple[Data, Reply]] = deque()
        self._closed = False

    @property
    def busy(self) -> bool:
        return bool(self._queue)

    def ask(self, job: str, reply: Reply, **arguments: Any) -> None:
        self._queue.append(({"job": job, "arguments": arguments}, reply))
        if len(self._queue) == 1:
            self._send()

    def close(self) -> None:
        """The worker is not killed, as it may be writing files. It ends when it has finished its job."""
        self._closed = True
        if self._process and self._process.stdin:
            with suppress(OSError):
                self._process.stdin.close()

    def _send(self) -> None:
        if self._closed:
            return
        try:
            process = self._process = self._process or self._start()
        except OSError as error:
            cure = (
                "Install Python 3.9 or later."
                if "wheels" in self._runtime
                else "That is the Python from which the plugin was installed. Run `backlit plugin install` again."
            )
            text = f"backlit cannot run {self._runtime['python']}: {error.strerror}. {cure}"
            self._later(self._received, {"error": text})
            return
        assert process.stdin
        with suppress(OSError):  # its reader reports a worker that has died
            process.stdin.write(json.dumps(self._queue[0][0]).encode() + b"\n")
            process.stdin.flush()

    def _start(self) -> subprocess.Popen[bytes]:
        # -I, because KiCad's PYTHONPATH puts the system's packages, and so maybe an old pydantic, ahead of all others.
        process = subprocess.Popen(
            [self._runtime["python"], "-I", _BOOT, json.dumps(self._runtime)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            creationflags=_NO_CONSOLE,
        )
        threading.Thread(target=self._listen, args=(process,), daemon=True).start()
        return process

    def _listen(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdout
        stray: deque[str] = deque(maxlen=3)
        with process.stdout:
            for line in process.stdout:
                try:
                    self._post(self._received, json.loads(line)["backlit"])
                except (ValueError, KeyError, TypeError):
                    stray.append(line.decode(errors="replace").strip())
        self._post(self._ended, process.wait(), " ".join(stray))

    def _post(self, function: Callable[..., None], *arguments: Any) -> None:
        if not self._closed:
            self._later(function, *arguments)

    def _received(self, message: Data) -> None:
        if self._closed or not self._queue:
            return
        if "progress" in message:
            self._progress(message["progress"])
            return
        _, reply = self._queue.popleft()
        if self._queue:
            self._send()
        reply(message)

    def _ended(self, status: int, last_words: str) -> None:
        if self._process and self._process.stdin:
            with suppress(OSError):
                self._process.stdin.close()
        self._process = None
        self._received({"error": f"backlit's worker process stopped with status {status}. {last_words}".strip()})
