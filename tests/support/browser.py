"""Headless Chromium."""

import os
import re
import subprocess


def in_chromium(text, folder):
    """The page as the browser built it, what it logged to its console, and the page count of its print."""
    (folder / "report.html").write_text(text, encoding="utf-8")
    command = [
        "chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update", "--disable-sync", f"--user-data-dir={folder / 'profile'}",
        "--enable-logging=stderr", "--dump-dom", f"--print-to-pdf={folder / 'report.pdf'}",
        *["--no-sandbox"] * (os.geteuid() == 0), (folder / "report.html").as_uri(),
    ]  # fmt: skip
    environment = {**os.environ, "HOME": str(folder)}
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=True, env=environment)
    pages = len(re.findall(rb"/Type\s*/Page\b", (folder / "report.pdf").read_bytes()))
    return done.stdout, [line for line in done.stderr.splitlines() if ":CONSOLE" in line], pages
