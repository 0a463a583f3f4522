"""The window inside pcbnew, and the one thing that only it can do: moving footprints on the open board.

The window does not block the editor. But pcbnew records a step to undo only around a plugin's `Run`, so to arrange
footprints the window has its own menu entry run once more.
"""

from __future__ import annotations

from typing import Any, Callable

import pcbnew
import wx

from .arrange import arrange
from .link import Data, installed_runtime
from .style import FAIL
from .window import Window

_windows: list[Window] = []
_pending: list[tuple[Data, Callable[..., None]]] = []


def run(entry: str, folder: str) -> None:
    """`entry` is the plugin's name in the menu, and `folder` is where it is installed."""
    board = pcbnew.GetBoard()
    if _pending:
        plan, tell = _pending.pop()
        tell(*arrange(board, plan))
        pcbnew.Refresh()
        return
    editor = wx.FindWindowByName("PcbFrame")

    def request(plan: Data, tell: Callable[..., None]) -> None:
        menus = [menu for menu, _ in editor.GetMenuBar().GetMenus()] if editor else []
        if (item := _find(menus, entry)) is None:
            tell(FAIL, "backlit's entry is no longer in Tools > External Plugins.", "Restart KiCad, and try again.")
            return
        _pending[:] = [(plan, tell)]
        try:
            editor.GetEventHandler().ProcessEvent(wx.CommandEvent(wx.wxEVT_MENU, item.GetId()))
        finally:
            _pending.clear()

    _windows[:] = [window for window in _windows if window and window.IsShown()]
    if not (_windows and _windows[-1].opened_with == board.GetFileName()):
        _windows.append(Window(editor, installed_runtime(folder), board.GetFileName(), request))
    _windows[-1].Show()
    _windows[-1].Raise()


def _find(menus: list[Any], label: str) -> Any:
    for item in (item for menu in menus for item in menu.GetMenuItems()):
        found = _find([item.GetSubMenu()], label) if item.IsSubMenu() else item
        if found is not None and found.GetItemLabelText() == label:
            return found
    return None
