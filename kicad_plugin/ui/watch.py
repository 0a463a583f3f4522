"""Waiting for KiCad, which tells a plugin nothing, by looking at its files."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Callable

import wx

_INTERVAL = 400  # ms


class Watch:
    """Calls back whenever one of some files appears, changes or goes."""

    def __init__(self, owner: wx.Window) -> None:
        self._timer = wx.Timer(owner)
        self._paths: Sequence[str] = ()
        self._stamps: list[tuple[int, int] | None] | None = None
        self._changed: Callable[[], None] = lambda: None
        owner.Bind(wx.EVT_TIMER, self._look, self._timer)

    @property
    def active(self) -> bool:
        return bool(self._timer.IsRunning())

    def start(self, paths: Sequence[str], changed: Callable[[], None]) -> None:
        """The first look counts as a change, so that none is missed."""
        self._paths, self._stamps, self._changed = paths, None, changed
        self._timer.Start(_INTERVAL)

    def stop(self) -> None:
        self._timer.Stop()

    def _look(self, _: wx.TimerEvent) -> None:
        stamps = [_stamp(path) for path in self._paths]
        if self.active and stamps != self._stamps:
            self._stamps = stamps
            self._changed()


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
