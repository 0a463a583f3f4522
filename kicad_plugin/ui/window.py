"""The window: the form on the left, results that follow it on the right, and the buttons below."""

from __future__ import annotations

import os
import sys
import traceback
from typing import Any, Callable

import wx

from .actions import Actions, confirm
from .form import Form
from .link import Data, Link
from .results import Results
from .style import FAIL, INFO, UNCHECKED, WARN, Banner, label

Arrange = Callable[[Data, Callable[..., None]], None]  # a plan, and where to report

_PAUSE = 180  # ms after a key, before the design follows
_LINGER = 15 * 60_000  # ms for which a closed window still serves the clipboard
_SIZE, _LEAST_SIZE = (1280, 820), (940, 520)
_ICON = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "icons", "icon64.png")
_NEW_DRIVER = "Another driver…"


class Window(wx.Frame):  # type: ignore[misc]
    """`path` is a spec, a project, its folder or empty. `arrange` is given inside pcbnew only."""

    def __init__(self, parent: wx.Window | None, runtime: Data, path: str, arrange: Arrange | None = None) -> None:
        super().__init__(
            parent, title="backlit", style=wx.DEFAULT_FRAME_STYLE | wx.FRAME_FLOAT_ON_PARENT * bool(parent)
        )
        self.arrange, self.project, self._id = arrange, "", self.GetId()
        self.opened_with = path
        self.saved: Data = {}  # the form's values as they were last read from or written to a file
        self._drivers: list[Data] = []
        self._free_name, self._label = "", ""
        self._ready = self._valid = self._outdated = False
        self._live = Link(runtime, self._later, self._progress)  # apart, so that a long job does not hold up typing
        self.actions = Actions(self, Link(runtime, self._later, self._progress))
        self._pause, self._linger = wx.Timer(self), wx.Timer(self)
        self._build()
        self.Bind(wx.EVT_TIMER, lambda _: self._follow(), self._pause)
        self.Bind(wx.EVT_TIMER, lambda _: self.Close(force=True), self._linger)
        self.Bind(wx.EVT_CLOSE, self._closing)
        self.Bind(wx.EVT_WINDOW_DESTROY, self._destroyed)
        self.Bind(wx.EVT_CHAR_HOOK, self._key)
        self.refresh()
        self._live.ask("start", self._started, path=path)

    def _build(self) -> None:
        self._panel = panel = wx.Panel(self)
        dip = self.FromDIP
        self._buttons: dict[str, wx.Button] = {}

        def button(action: str, text: str, tip: str) -> wx.Button:
            made = self._buttons[action] = wx.Button(panel, label=text)
            made.SetToolTip(tip)
            made.Bind(wx.EVT_BUTTON, lambda _: self._guarded(getattr(self.actions, action)))
            return made

        def line(*items: Any) -> wx.BoxSizer:
            made = wx.BoxSizer(wx.HORIZONTAL)
            for item in items:
                made.Add(item, int(isinstance(item, wx.StaticText)), wx.ALIGN_CENTER_VERTICAL | wx.LEFT, dip(6))
            return made

        self._where = label(panel, bold=True, style=wx.ST_ELLIPSIZE_END | wx.ST_NO_AUTORESIZE)
        self._chooser = wx.Choice(panel)
        self._chooser.Bind(wx.EVT_CHOICE, lambda _: self._guarded(self._choose_driver))
        top = line(
            self._where,
            self._chooser,
            button("open", "&Open…", "Open a spec or a KiCad project"),
            button("save_spec", "&Save spec…", "Save the form as a spec for the command line"),
        )
        self.form = Form(panel, self._edited, lambda help: self._help.SetLabelText(help))
        self.results, self._message = Results(panel, self.form.change), Banner(panel)
        self._message.Hide()
        self._help = label(panel, status=UNCHECKED, style=wx.ST_ELLIPSIZE_END | wx.ST_NO_AUTORESIZE)
        bottom = line(
            button("new_project", "&New project…", "Write a project of its own: schematic, board, rules, BOM, report"),
            button("rules", "Write &rules", "Merge the driver's layout rules into the project's rule file"),
            button("bom", "Export &BOM…", "The saved project's parts; before the driver is in it, the driver's"),
            button("check", "&Check project", "Judge the saved schematic's values and the saved board's layout"),
            button("arrange", "&Arrange footprints", "Place the driver's parts around its IC, as one step to undo"),
            label(panel),
            button("add", "&Insert into schematic", "Add the driver as a sheet, or update the one of this name"),
        )
        self._buttons["arrange"].Show(self.arrange is not None)
        self._buttons["add"].SetFont(self._buttons["add"].GetFont().Bold())
        right, middle, whole = wx.BoxSizer(wx.VERTICAL), wx.BoxSizer(wx.HORIZONTAL), wx.BoxSizer(wx.VERTICAL)
        right.Add(self.results, 1, wx.EXPAND)
        right.Add(self._message, flag=wx.EXPAND | wx.TOP, border=dip(6))
        middle.Add(self.form, flag=wx.EXPAND | wx.RIGHT, border=dip(6))
        middle.Add(right, 1, wx.EXPAND)
        whole.Add(top, flag=wx.EXPAND | wx.ALL, border=dip(6))
        whole.Add(middle, 1, wx.EXPAND | wx.LEFT | wx.RIGHT, dip(6))
        whole.Add(self._help, flag=wx.EXPAND | wx.LEFT | wx.RIGHT | wx.TOP, border=dip(10))
        whole.Add(bottom, flag=wx.EXPAND | wx.TOP | wx.BOTTOM | wx.RIGHT, border=dip(6))
        panel.SetSizer(whole)
        if os.path.isfile(_ICON):
            self.SetIcon(wx.Icon(_ICON, wx.BITMAP_TYPE_PNG))
        room = wx.GetClientDisplayRect().GetSize()
        self.SetMinSize([min(dip(wanted), most) for wanted, most in zip(_LEAST_SIZE, room)])
        self.SetSize(*(min(dip(wanted), most - dip(40)) for wanted, most in zip(_SIZE, room)))
        self.Centre()

    def _later(self, function: Callable[..., None], *arguments: Any) -> None:
        wx.CallAfter(self._guarded, function, *arguments)

    def _guarded(self, function: Callable[..., None], *arguments: Any) -> None:
        """Inside KiCad an exception would otherwise go unseen."""
        try:
            if self:  # not destroyed meanwhile
                function(*arguments)
        except Exception as error:
            if sys.stderr:
                traceback.print_exc()
            text = f"This is a fault in backlit. Please report it.\n\n{type(error).__name__}: {error}"
            wx.MessageBox(text, "backlit: problem", wx.OK | wx.ICON_ERROR)

    def _progress(self, text: str) -> None:
        if not self._ready:
            self.results.banner.say(INFO, text)

    def _started(self, answer: Data) -> None:
        if "error" in answer:
            self.results.banner.say(FAIL, "backlit could not start.")
            wx.MessageBox(answer["error"], "backlit: problem", wx.OK | wx.ICON_ERROR, self)
            self.Close(force=True)
            return
        self.form.build(answer["sections"])
        self._ready = True
        self.show_opened(answer)
        self.form.focus("leds.series")

    def show_opened(self, answer: Data) -> None:
        """A spec that comes without a project goes into the present one."""
        self.form.fill(answer["form"])
        self.saved = self.form.values
        self.show_project(answer)
        if answer.get("note"):
            self.tell(WARN, "Not everything could be opened.", answer["note"])
        self._follow()

    def show_project(self, answer: Data) -> None:
        if "project" in answer:
            self.project, self._drivers, self._free_name = answer["project"], answer["drivers"], answer["free_name"]
            self._chooser.Set([*(driver["name"] for driver in self._drivers), _NEW_DRIVER])
            self._edited()
        self.refresh()

    @property
    def driver(self) -> Data | None:
        """The project's driver that has the form's name."""
        name = " ".join(self.form.values.get("name", "").split())
        return next((driver for driver in self._drivers if driver["name"] == name), None)

    def _choose_driver(self) -> None:
        chosen = self._chooser.GetSelection()
        if chosen == len(self._drivers):
            self.form.change({"name": self._free_name})
        elif self.may_drop_edits():
            self.actions.load(self._drivers[chosen]["spec"])
        self.refresh()

    def may_drop_edits(self) -> bool:
        text = "The form has changes that are neither in the project nor saved as a spec."
        return self.form.values == self.saved or confirm(self, "discard changes", text, (), "Discard")

    def _edited(self) -> None:
        self._pause.StartOnce(_PAUSE)

    def _follow(self) -> None:
        """Only the latest state of the form is ever designed, and the slower ranking comes last."""
        self._pause.Stop()
        self._outdated = self._live.busy
        if not self._outdated:
            driver = self.driver or {"embedded": bool(self.project), "references": {}}
            place = {key: driver[key] for key in ("embedded", "references")}
            self._live.ask("preview", self._designed, form=self.form.filled, **place)

    def _designed(self, answer: Data) -> None:
        if self._outdated:
            self._follow()
            return
        self._valid, self._label = "error" not in answer, answer.get("label", "")
        elsewhere = self.form.show_problems([(key, text) for key, text in answer.get("problems", ())])
        if self._valid:
            self.results.show_design(answer)
            self.form.show_chosen(answer["chosen"])
            self._live.ask("ranking", self._ranked, form=self.form.filled)
        elif "problems" in answer and len(elsewhere) < len(answer["problems"]):
            self.results.show_none("Correct the fields that are marked.", "\n".join(elsewhere))
        else:
            self.results.show_none("There is no design for this spec.", answer["error"])
        self.refresh()

    def _ranked(self, answer: Data) -> None:
        self.results.show_rows("ranking", answer.get("rows", []))
        if self._outdated:
            self._follow()

    def tell(self, status: str = "", title: str = "", *lines: str) -> None:
        """The outcome of an action. Without arguments, the last one goes."""
        if status:
            self._message.say(status, title, "\n".join(lines))
        else:
            self._message.Hide()
            self._panel.Layout()

    def refresh(self) -> None:
        """Bring the title and the buttons in line with the state."""
        actions, driver = self.actions, self.driver
        if not self.IsShown() and self._linger.IsRunning() and not actions.pasting.active:
            self.Close(force=True)
            return
        stem = os.path.splitext(os.path.basename(self.project))[0]
        waits = "Waiting for the schematic editor to close" * actions.updating.active  # seen in the task bar too
        self.SetTitle(" — ".join(filter(None, (waits, stem, self._label, "backlit"))))
        self._where.SetLabelText(f"Project: {stem}" if stem else "No project is open")
        self._where.SetToolTip(self.project)
        self._chooser.Show(bool(self._drivers))
        if self._drivers:
            self._chooser.SetSelection(self._drivers.index(driver) if driver else len(self._drivers))
        placed, waiting = bool(driver and driver["placed"]), actions.updating.active
        possible = {"open": not waiting, "add": self._valid and stem, "check": stem, "arrange": placed}
        possible["rules"] = possible["add"]
        possible["add"] = possible["add"] or waiting
        for action, button in self._buttons.items():
            button.Enable(self._ready and not actions.working and bool(possible.get(action, self._valid)))
        verb = "Call off the &update" if waiting else "&Update driver" if placed else "&Insert into schematic"
        self._buttons["add"].SetLabel(verb)
        self._panel.Layout()

    def _key(self, event: wx.KeyEvent) -> None:
        code, control = event.GetKeyCode(), event.GetModifiers() == wx.MOD_CONTROL
        if code == wx.WXK_ESCAPE or (control and code == ord("W")):
            self.Close()
        elif control and 0 <= code - ord("1") < self.results.pages:
            self.results.turn(code - ord("1"))
        else:
            event.Skip()

    def _closing(self, event: wx.CloseEvent) -> None:
        if event.CanVeto():
            waiting = "The update still waits for the schematic editor to close, and would be lost."
            if not (
                confirm(self, "close", waiting, (), "Close") if self.actions.updating.active else self.may_drop_edits()
            ):
                event.Veto()
                return
            if self.actions.pasting.active:  # on X11 the clipboard goes with its owner
                event.Veto()
                self.actions.updating.stop()
                self._linger.StartOnce(_LINGER)
                self.Hide()
                return
        self._release()
        self.Destroy()

    def _destroyed(self, event: wx.WindowDestroyEvent) -> None:
        """pcbnew takes this window with it, without closing it."""
        event.Skip()
        if event.GetId() == self._id:
            self._release()

    def _release(self) -> None:
        for each in (self._pause.Stop, self._linger.Stop, self.actions.pasting.stop, self.actions.updating.stop):
            each()
        self._live.close()
        self.actions.link.close()
