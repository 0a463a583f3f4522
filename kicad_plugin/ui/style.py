"""Colours that suit the desktop's theme, and text that wraps."""

from __future__ import annotations

import wx

PASS, WARN, FAIL, UNCHECKED, INFO = "pass", "warning", "fail", "unchecked", "info"

_INK = {  # on a light and on a dark theme
    PASS: ("#1b6e2d", "#7fd48f"),
    WARN: ("#8a5a00", "#f0c060"),
    FAIL: ("#b3261e", "#ff8a80"),
    UNCHECKED: ("#6b6b6b", "#a8a8a8"),
    INFO: ("#1f4f8f", "#8fbcff"),
}
_PAPER = {
    PASS: ("#e2f3e5", "#1f3524"),
    WARN: ("#fdf1d6", "#3d3318"),
    FAIL: ("#fbe4e2", "#452321"),
    UNCHECKED: ("#ececec", "#333333"),
    INFO: ("#e1ecfb", "#1e2f47"),
}


def _dark() -> bool:
    return bool(wx.SystemSettings.GetColour(wx.SYS_COLOUR_WINDOW).GetLuminance() < 0.5)


def ink(status: str) -> wx.Colour:
    return wx.Colour(_INK[status][_dark()])


def paper(status: str) -> wx.Colour:
    return wx.Colour(_PAPER[status][_dark()])


def label(parent: wx.Window, text: str = "", bold: bool = False, status: str = "", style: int = 0) -> wx.StaticText:
    made = wx.StaticText(parent, style=style)
    made.SetLabelText(text)
    if bold:
        made.SetFont(made.GetFont().Bold())
    if status:
        made.SetForegroundColour(ink(status))
    return made


def set_wrapped(control: wx.StaticText, text: str, width: int) -> None:
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in paragraph.split(" "):
            if line and control.GetTextExtent(f"{line} {word}").width > width:
                lines.append(line)
                line = word
            else:
                line = f"{line} {word}" if line else word
        lines.append(line)
    control.SetLabelText("\n".join(lines))


class Banner(wx.Panel):  # type: ignore[misc]
    """A bold line over a few more, on a coloured ground."""

    _LONGEST = 500  # characters

    def __init__(self, parent: wx.Window) -> None:
        super().__init__(parent)
        self._title, self._body, self._text = label(self, bold=True, style=wx.ST_ELLIPSIZE_END), label(self), ""
        self._width = 0
        for each in (self._title, self._body):
            each.SetMinSize((1, -1))
        column = wx.BoxSizer(wx.VERTICAL)
        column.Add(self._title, flag=wx.EXPAND)
        column.Add(self._body, flag=wx.EXPAND | wx.TOP, border=self.FromDIP(3))
        self.SetSizer(wx.BoxSizer(wx.HORIZONTAL))
        self.GetSizer().Add(column, 1, wx.ALL, self.FromDIP(8))
        self.Bind(wx.EVT_SIZE, self._resized)

    def say(self, status: str, title: str, text: str = "") -> None:
        self.SetBackgroundColour(paper(status))
        self._title.SetForegroundColour(ink(status))
        self._title.SetLabelText(title)
        self._text = text if len(text) <= self._LONGEST else text[: self._LONGEST] + "…"
        self.Show()
        self._wrap()

    def _resized(self, event: wx.SizeEvent) -> None:
        event.Skip()
        if event.GetSize().width != self._width:
            self._width = event.GetSize().width
            wx.CallAfter(self._wrap)

    def _wrap(self) -> None:
        if self:  # it may have been destroyed since this was asked for
            set_wrapped(self._body, self._text, max(self._width, self.FromDIP(300)) - self.FromDIP(20))
            self._body.Show(bool(self._text))
            self.GetParent().Layout()
            self.Layout()
            self.Refresh()
