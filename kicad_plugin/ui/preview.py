"""The sheet, painted from the worker's lines, circles and words. It zooms with the wheel and pans by dragging."""

from __future__ import annotations

import math

import wx

from .link import Data

_PAPER = "#f5f4ef"  # eeschema's
_HINT, _HINT_COLOUR = "The wheel zooms, dragging pans, a double click shows all.", "#8a8a8a"
_MOST_ZOOM = 12.0
_FONT_SIZE = 40  # pixels. Words are set at this size and scaled, which keeps their widths true at any zoom.
_CAPITAL = 0.72  # of a font's size


class Preview(wx.Panel):  # type: ignore[misc]
    def __init__(self, parent: wx.Window) -> None:
        super().__init__(parent, style=wx.FULL_REPAINT_ON_RESIZE)
        self._picture: Data | None = None
        self._stale = False
        self._zoom, self._centre = 1.0, (0.5, 0.5)  # the point in the middle of the view, as shares of the picture
        self._grab: wx.Point | None = None
        self.SetBackgroundStyle(wx.BG_STYLE_PAINT)
        self.Bind(wx.EVT_PAINT, self._paint)
        self.Bind(wx.EVT_MOUSEWHEEL, self._wheel)
        self.Bind(wx.EVT_MOTION, self._drag)
        self.Bind(wx.EVT_LEFT_DCLICK, lambda _: self._look(1.0, 0.5, 0.5))

    def show(self, picture: Data) -> None:
        self._picture, self._stale = picture, False
        self.Refresh()

    def fade(self) -> None:
        """The form no longer gives this picture."""
        self._stale = True
        self.Refresh()

    def _extent(self, picture: Data) -> tuple[float, float]:
        """Of the whole picture, in pixels."""
        width, height = self.GetClientSize()
        scale = max(min(width / picture["width"], height / picture["height"]), 0.01) * self._zoom
        return picture["width"] * scale, picture["height"] * scale

    def _look(self, zoom: float, x: float, y: float) -> None:
        reach = (1 - 1 / zoom) / 2
        self._zoom, self._centre = zoom, (min(max(x, 0.5 - reach), 0.5 + reach), min(max(y, 0.5 - reach), 0.5 + reach))
        self.Refresh()

    def _wheel(self, event: wx.MouseEvent) -> None:
        if not self._picture:
            return
        zoom = min(max(self._zoom * 1.15 ** (event.GetWheelRotation() / event.GetWheelDelta()), 1.0), _MOST_ZOOM)
        axes = zip(self._centre, event.GetPosition(), self.GetClientSize(), self._extent(self._picture))
        x, y = (centre + (at - size / 2) / extent * (1 - self._zoom / zoom) for centre, at, size, extent in axes)
        self._look(zoom, x, y)

    def _drag(self, event: wx.MouseEvent) -> None:
        last, self._grab = self._grab, event.GetPosition() if event.Dragging() else None
        if self._picture and last is not None and self._grab is not None:
            axes = zip(self._centre, self._grab - last, self._extent(self._picture))
            x, y = (centre - moved / extent for centre, moved, extent in axes)
            self._look(self._zoom, x, y)

    def _paint(self, _: wx.PaintEvent) -> None:
        dc = wx.AutoBufferedPaintDC(self)
        dc.SetBackground(wx.Brush(_PAPER))
        dc.Clear()
        if not self._picture:
            return
        context = wx.GraphicsContext.Create(dc)
        (width, height), extent = self.GetClientSize(), self._extent(self._picture)
        context.PushState()
        context.Translate(width / 2 - self._centre[0] * extent[0], height / 2 - self._centre[1] * extent[1])
        scale = extent[0] / self._picture["width"]
        _shapes(context, self._picture, scale)
        _words(context, self._picture, scale)
        context.PopState()
        context.SetFont(self.GetFont(), wx.Colour(_HINT_COLOUR))
        context.DrawText(_HINT, self.FromDIP(6), height - self.GetCharHeight() - self.FromDIP(4))
        if self._stale:
            context.SetPen(wx.TRANSPARENT_PEN)
            context.SetBrush(wx.Brush(wx.Colour(*wx.Colour(_PAPER).Get(False), 190)))
            context.DrawRectangle(0, 0, width, height)


def _shapes(context: wx.GraphicsContext, picture: Data, scale: float) -> None:
    def draw(path: wx.GraphicsPath, colour: str, width: float, fill: str) -> None:
        context.SetPen(context.CreatePen(wx.GraphicsPenInfo(wx.Colour(colour)).Width(max(width * scale, 1.0))))
        context.SetBrush(wx.Brush(fill) if fill else wx.TRANSPARENT_BRUSH)
        context.DrawPath(path)

    for points, *look in picture["lines"]:
        path = context.CreatePath()
        for index, (x, y) in enumerate(points):
            (path.AddLineToPoint if index else path.MoveToPoint)(x * scale, y * scale)
        draw(path, *look)
    for (x, y), radius, *look in picture["circles"]:
        path = context.CreatePath()
        path.AddCircle(x * scale, y * scale, radius * scale)
        draw(path, *look)


def _words(context: wx.GraphicsContext, picture: Data, scale: float) -> None:
    font = wx.Font(wx.FontInfo(wx.Size(0, _FONT_SIZE)).Family(wx.FONTFAMILY_SWISS))
    for text, (x, y), justify, height, length, colour, upright in picture["words"]:
        context.SetFont(font, wx.Colour(colour))
        wide, high = context.GetTextExtent(text)[:2]
        if not (wide and length):
            continue
        size = height / (_FONT_SIZE * _CAPITAL)
        context.PushState()
        context.Translate(x * scale, y * scale)
        context.Rotate(-math.pi / 2 * upright)
        context.Scale(min(size, length / wide) * scale, size * scale)
        context.DrawText(text, -wide * {"left": 0, "centre": 0.5, "right": 1}[justify], -high / 2)
        context.PopState()
