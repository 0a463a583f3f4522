"""A table of results, with the whole story of the selected row under it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import wx

from .link import Data
from .style import FAIL, UNCHECKED, WARN, ink, paper

_WIDEST = 340  # device-independent pixels, for any column but the last


class _List(wx.ListCtrl):  # type: ignore[misc]
    """Virtual, so that new rows keep the scroll position."""

    def __init__(self, parent: wx.Window) -> None:
        super().__init__(parent, size=(200, 80), style=wx.LC_REPORT | wx.LC_VIRTUAL | wx.LC_SINGLE_SEL)
        self.rows: Sequence[Data] = []
        self._looks = {status: wx.ItemAttr() for status in (FAIL, WARN, UNCHECKED)}
        for status, look in self._looks.items():
            look.SetTextColour(ink(status))

    def OnGetItemText(self, item: int, column: int) -> str:
        return str(self.rows[item]["cells"][column]) if item < len(self.rows) else ""

    def OnGetItemAttr(self, item: int) -> wx.ItemAttr | None:
        return self._looks.get(self.rows[item]["status"]) if item < len(self.rows) else None


class Table(wx.Panel):  # type: ignore[misc]
    """A header that ends in `>` aligns its column to the right. `hint` shows while no row is selected."""

    def __init__(
        self, parent: wx.Window, header: Sequence[str], hint: str, activated: Callable[[Data], None] | None = None
    ) -> None:
        super().__init__(parent)
        self._header, self._hint, self._list = header, hint, _List(self)
        for name in header:
            self._list.AppendColumn(name.rstrip(">"), wx.LIST_FORMAT_RIGHT if ">" in name else wx.LIST_FORMAT_LEFT)
        self._detail = wx.TextCtrl(self, value=hint, size=(200, 80), style=wx.TE_MULTILINE | wx.TE_READONLY)
        self._detail.SetBackgroundColour(paper(UNCHECKED))
        self._detail.SetMinSize((self.FromDIP(200), self._detail.GetCharHeight() * 4 + self.FromDIP(8)))
        self._list.SetMinSize(self.FromDIP(wx.Size(200, 80)))
        self.SetSizer(wx.BoxSizer(wx.VERTICAL))
        self.GetSizer().Add(self._list, 1, wx.EXPAND)
        self.GetSizer().Add(self._detail, flag=wx.EXPAND | wx.TOP, border=self.FromDIP(4))
        self._list.Bind(wx.EVT_LIST_ITEM_SELECTED, lambda event: self._explain(event.GetIndex()))
        self._list.Bind(wx.EVT_SIZE, self._resized)
        if activated:
            self._list.Bind(wx.EVT_LIST_ITEM_ACTIVATED, lambda event: activated(self._list.rows[event.GetIndex()]))

    def show(self, rows: Sequence[Data]) -> None:
        self._list.rows = rows
        self._list.SetItemCount(len(rows))
        for column, name in enumerate(self._header[:-1]):
            longest = sorted({name, *(row["cells"][column] for row in rows)}, key=len)[-5:]
            width = max(self._list.GetTextExtent(text).width for text in longest) + self.FromDIP(22)
            self._list.SetColumnWidth(column, min(width, self.FromDIP(_WIDEST)))
        self._stretch()
        self._list.Refresh()
        self._explain(self._list.GetFirstSelected())

    def _resized(self, event: wx.SizeEvent) -> None:
        event.Skip()
        self._stretch()

    def _stretch(self) -> None:
        last = len(self._header) - 1
        room = self._list.GetClientSize().width - sum(map(self._list.GetColumnWidth, range(last)))
        self._list.SetColumnWidth(last, max(room - self.FromDIP(4), self.FromDIP(90)))

    def _explain(self, item: int) -> None:
        rows = self._list.rows
        self._detail.ChangeValue((rows[item]["detail"] if 0 <= item < len(rows) else "") or self._hint)
