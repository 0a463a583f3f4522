"""The right side of the window: the verdict, and the pages of results."""

from __future__ import annotations

from typing import Callable

import wx

from .link import Data
from .preview import Preview
from .style import FAIL, INFO, WARN, Banner
from .table import Table

_CHECK_COLUMNS = ("", "Check", "Value>", "Limit>", "Margin>", "Source")
_TABLES = {
    "parts": (
        "Parts",
        ("Ref", "Role", "Value", "Part number", "Manufacturer", "Package"),
        "Select a part to see the ratings that it needs. To fix one, give its role under Pinned parts.",
    ),
    "figures": ("Figures", ("Figure", "Value (worst case)", "Source"), "Select a figure to see its equation."),
    "checks": ("Checks", _CHECK_COLUMNS, "The worst come first. Select a check to see what to change."),
    "ranking": (
        "ICs",
        ("", "IC", "Efficiency>", "Junction>", "Parts>", "Remarks"),
        "Every IC for this panel, the best first. Double-click one to use it.",
    ),
    "notes": ("Assumptions", ("Assumed or unconfirmed",), "Select a line to read all of it."),
    "project": ("Project", _CHECK_COLUMNS, "Check project judges the saved schematic and board, and lists it here."),
}


class Results(wx.Panel):  # type: ignore[misc]
    def __init__(self, parent: wx.Window, choose: Callable[[dict[str, str]], None]) -> None:
        super().__init__(parent)
        self.banner, self._book = Banner(self), wx.Notebook(self)
        self._preview = Preview(self._book)
        self._book.AddPage(self._preview, "Sheet")
        self._tables = {}
        for key, (title, header, hint) in _TABLES.items():
            activated = (lambda row: choose(row["choice"])) if key == "ranking" else None
            self._tables[key] = Table(self._book, header, hint, activated)
            self._book.AddPage(self._tables[key], title)
        self.SetSizer(wx.BoxSizer(wx.VERTICAL))
        self.GetSizer().Add(self.banner, flag=wx.EXPAND)
        self.GetSizer().Add(self._book, 1, wx.EXPAND | wx.TOP, self.FromDIP(6))
        self.banner.say(INFO, "Starting…")

    def show_design(self, design: Data) -> None:
        self.banner.say(**design["verdict"])
        self._preview.show(design["picture"])
        for key in ("parts", "figures", "checks", "notes"):
            self.show_rows(key, design[key])

    def show_none(self, title: str, text: str) -> None:
        """There is no design, so none of the last one's numbers may stay."""
        self.banner.say(FAIL, title, text)
        self._preview.fade()
        for key in self._tables.keys() - {"project"}:
            self.show_rows(key, [])

    def show_rows(self, key: str, rows: list[Data]) -> None:
        """The page's tab counts the rows that need attention."""
        self._tables[key].show(rows)
        count = sum(row["status"] in (FAIL, WARN) for row in rows if key != "ranking")
        self._book.SetPageText(self._page(key), _TABLES[key][0] + f" ({count})" * bool(count))

    def turn_to(self, key: str) -> None:
        self._book.SetSelection(self._page(key))

    def turn(self, page: int) -> None:
        self._book.SetSelection(page)

    @property
    def pages(self) -> int:
        return int(self._book.GetPageCount())

    def _page(self, key: str) -> int:
        return 1 + list(self._tables).index(key)
