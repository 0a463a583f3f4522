"""What the buttons do. Each asks the worker, and reports under the results."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import wx

from .link import Data, Link, Reply
from .style import FAIL, INFO, PASS, WARN, label, set_wrapped
from .watch import Watch

if TYPE_CHECKING:
    from .window import Window

_BOM_FORMATS = (
    ("Workbook for a buyer", "xlsx", "xlsx"),
    ("CSV", "csv", "csv"),
    ("JLCPCB, with the placement file", "jlcpcb", "csv"),
    ("LCSC", "lcsc", "csv"),
    ("DigiKey", "digikey", "csv"),
    ("Mouser", "mouser", "csv"),
    ("PCBWay", "pcbway", "csv"),
    ("JSON", "json", "json"),
)
_PASTE_KEYS = "Cmd+V" if wx.Platform == "__WXMAC__" else "Ctrl+V"


def confirm(parent: wx.Window, title: str, text: str, lines: Sequence[str], verb: str) -> bool:
    """A question that can list any number of lines."""
    with wx.Dialog(parent, title=f"backlit: {title}", style=wx.DEFAULT_DIALOG_STYLE | wx.RESIZE_BORDER) as dialog:
        dip, column = dialog.FromDIP, wx.BoxSizer(wx.VERTICAL)
        set_wrapped(question := label(dialog), text, dip(760 if lines else 480))
        column.Add(question, flag=wx.ALL, border=dip(12))
        if lines:
            style = wx.TE_MULTILINE | wx.TE_READONLY
            listing = wx.TextCtrl(
                dialog, value="\n".join(f"•  {line}" for line in lines), size=dip(wx.Size(760, 320)), style=style
            )
            column.Add(listing, 1, wx.EXPAND | wx.LEFT | wx.RIGHT, dip(12))
        column.Add(dialog.CreateStdDialogButtonSizer(wx.OK | wx.CANCEL), flag=wx.EXPAND | wx.ALL, border=dip(12))
        agree = wx.Window.FindWindowById(wx.ID_OK, dialog)
        agree.SetLabel(verb)
        agree.SetFocus()
        dialog.SetSizerAndFit(column)
        dialog.CentreOnParent()
        return bool(dialog.ShowModal() == wx.ID_OK)


class Actions:
    def __init__(self, window: Window, link: Link) -> None:
        self._window, self.link = window, link
        self.pasting, self.updating = Watch(window), Watch(window)
        self.working = False

    def _run(self, doing: str, job: str, done: Reply, **arguments: Any) -> None:
        window = self._window

        def answered(answer: Data) -> None:
            self.working = False
            if "error" in answer:
                window.tell(FAIL, "That could not be done.", answer["error"])
            else:
                window.tell()
                done(answer)
            window.refresh()

        self.working = True
        window.tell(INFO, f"{doing}…")
        window.refresh()
        self.link.ask(job, answered, **arguments)

    def _report(self, answer: Data) -> None:
        window = self._window
        window.tell(answer.get("status", PASS), answer["title"], *answer["lines"])
        if "kept" in answer:
            window.saved = answer["kept"]
        if window.project:
            self.link.ask("survey", window.show_project, project=window.project)

    def _write(self, doing: str, job: str, done: Reply, **arguments: Any) -> None:
        """A job that writes a design. The worker first says what needs the user's consent, and writes nothing."""

        def answered(answer: Data) -> None:
            if "question" not in answer:
                done(answer)
            elif confirm(self._window, *answer["question"]):
                self._run(doing, job, done, **arguments, agreed=True)

        self._run(doing, job, answered, **arguments)

    def open(self) -> None:
        window = self._window
        kinds = "Specs and KiCad projects|*.toml;*.kicad_pro"
        path = self._file("Open a spec or a project", kinds, wx.FD_OPEN | wx.FD_FILE_MUST_EXIST)[0]
        if path and window.may_drop_edits():
            self.load(path)

    def load(self, path: str) -> None:
        self._run("Opening", "open_path", self._window.show_opened, path=path)

    def save_spec(self) -> None:
        form = self._window.form.filled
        name = f"{form['values']['name']}.toml"
        if path := self._file("Save the spec", "Specs|*.toml", wx.FD_SAVE | wx.FD_OVERWRITE_PROMPT, name)[0]:
            self._run("Saving", "save_spec", self._report, form=form, path=path)

    def add(self) -> None:
        """Insert the driver, or update it."""
        window = self._window
        if self.updating.active:
            self.updating.stop()
            window.tell(INFO, "The update is called off. Nothing was changed.")
            window.refresh()
            return
        arguments = {"form": window.form.filled, "project": window.project}

        def added(answer: Data) -> None:
            if answer.get("clipboard"):
                self._offer_paste(answer)
            elif answer.get("locks"):
                self._await_editor(answer["locks"], added, arguments)
            else:
                self._report(answer)

        self._write("Working", "add", added, **arguments)

    def _await_editor(self, locks: list[str], done: Reply, arguments: Data) -> None:
        def changed() -> None:
            if not (self.working or any(map(os.path.exists, locks))):
                self.updating.stop()
                self._run("Updating", "add", done, **arguments, agreed=True)

        self.updating.start(locks, changed)
        self._window.tell(
            INFO,
            "Now save and close the schematic editor.",
            "KiCad cannot take changes into an open sheet, so the update is written as soon as the editor has closed. "
            f"If no editor is open, delete the stale lock {' and '.join(map(os.path.basename, locks))}.",
        )

    def _offer_paste(self, answer: Data) -> None:
        window, project = self._window, self._window.project
        if not _copy(answer["clipboard"]):
            window.tell(FAIL, "Another program holds the clipboard. Please try again.")
            return

        def settled(state: Data) -> None:
            if not self.pasting.active:
                return
            if state.get("placed"):
                self.pasting.stop()
                self._report({"title": f"{answer['name']} is in the saved schematic.", "lines": answer["lines"]})
            elif not any(map(os.path.exists, answer["editor"])):
                self.pasting.stop()
                window.tell(WARN, "The editor closed before the sheet was pasted and saved.", "Insert it again.")
            window.refresh()

        self.pasting.start(
            [*answer["watch"], *answer["editor"]],
            lambda: self.link.ask("settle", settled, project=project, name=answer["name"]),
        )
        title = f"Now press {_PASTE_KEYS} on the schematic's top sheet, click to place the driver, and save."
        self._report({**answer, "status": INFO, "title": title, "lines": ["Your unsaved edits stay as they are."]})

    def new_project(self) -> None:
        window = self._window
        form = window.form.filled
        title = "Choose where the project's folder goes"
        with wx.DirDialog(window, title, os.path.dirname(self._folder) if window.project else self._folder) as dialog:
            if dialog.ShowModal() != wx.ID_OK:
                return
            parent = dialog.GetPath()

        def made(answer: Data) -> None:
            window.project = window.project or answer["project"]
            self._report(answer)

        self._write("Writing the project", "new_project", made, form=form, parent=parent)

    def rules(self) -> None:
        window = self._window
        self._write("Writing the rules", "rules", self._report, form=window.form.filled, project=window.project)

    def bom(self) -> None:
        window = self._window
        kinds = "|".join(f"{title} (*.{suffix})|*.{suffix}" for title, _, suffix in _BOM_FORMATS)
        path, kind = self._file("Export the BOM", kinds, wx.FD_SAVE, "bom")
        if path:
            _, name, suffix = _BOM_FORMATS[kind]
            project = window.project if window.driver and window.driver["placed"] else ""
            arguments = {"path": path, "format_name": name, "suffix": suffix, "project": project}
            self._write("Exporting the BOM", "bom", self._report, form=window.form.filled, **arguments)

    def check(self) -> None:
        window = self._window

        def checked(answer: Data) -> None:
            window.results.show_rows("project", answer["rows"])
            window.results.turn_to("project")
            self._report(answer)

        self._run(
            "Checking the saved schematic and board", "check", checked, form=window.form.filled, project=window.project
        )

    def arrange(self) -> None:
        window = self._window
        if window.arrange and window.driver:
            place, name = window.arrange, window.driver["name"]
            self._run(
                "Placing", "arrangement", lambda plan: place(plan, window.tell), project=window.project, name=name
            )

    @property
    def _folder(self) -> str:
        return os.path.dirname(self._window.project) or self._window.form.filled["folder"]

    def _file(self, title: str, kinds: str, style: int, name: str = "") -> tuple[str, int]:
        """The path, which is empty after Cancel, and which of the kinds was chosen."""
        with wx.FileDialog(self._window, title, self._folder, name, kinds, style) as dialog:
            return (dialog.GetPath(), dialog.GetFilterIndex()) if dialog.ShowModal() == wx.ID_OK else ("", 0)


def _copy(text: str) -> bool:
    if not wx.TheClipboard.Open():
        return False
    try:
        return bool(wx.TheClipboard.SetData(wx.TextDataObject(text)))
    finally:
        wx.TheClipboard.Close()
