"""The form. It knows nothing of a spec: the worker describes its fields, and every value is a text."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Callable

import wx

from .link import Data
from .style import FAIL, UNCHECKED, label, paper, set_wrapped

_LABEL_WIDTH, _FIELD_WIDTH, _UNIT_WIDTH, _GAP = 134, 204, 32, 6  # in device-independent pixels
_WIDTH = _LABEL_WIDTH + _FIELD_WIDTH + _UNIT_WIDTH + 2 * _GAP
_OPEN_AT_FIRST = ("", "supply", "leds", "thermal")
_AUTOMATIC = "automatic"


class Row:
    """One key of the spec: its label, its controls, and under them its error."""

    def __init__(self, parent: wx.Window, field: Data, changed: Callable[[], None], focused: Callable[[str], None]):
        self.field, self._parent, self._changed, self._focused = field, parent, changed, focused
        self._choices: list[str] = ["", *(value for value, _ in field["choices"])]
        dip = parent.FromDIP
        line = wx.BoxSizer(wx.HORIZONTAL)
        tall = field["kind"] in ("files", "table")
        align = wx.ALIGN_TOP if tall else wx.ALIGN_CENTER_VERTICAL
        if field["label"]:
            name = label(parent, field["label"], style=wx.ST_ELLIPSIZE_END)
            name.SetMinSize((dip(_LABEL_WIDTH), -1))
            name.SetToolTip(field["help"])
            line.Add(name, flag=align | wx.RIGHT, border=dip(_GAP))
        self.controls = {key: self._control(key) for key in field["keys"]}
        for index, control in enumerate(self.controls.values()):
            control.SetMinSize((1, dip(62) if tall else -1))
            control.SetToolTip(field["help"])
            control.Bind(wx.EVT_SET_FOCUS, self._entered)
            line.Add(control, 1, align | wx.LEFT, dip(3) * bool(index))
        self._unit = label(parent, field["unit"], status=UNCHECKED)
        last = self._unit
        if field["kind"] == "files":
            self._unit.Hide()
            last = wx.Button(parent, label="…", style=wx.BU_EXACTFIT)
            last.Bind(wx.EVT_BUTTON, self._browse)
        last.SetMinSize((dip(_UNIT_WIDTH), -1))
        line.Add(last, flag=align | wx.LEFT, border=dip(_GAP))
        self._error = label(parent, status=FAIL)
        self.sizer = wx.BoxSizer(wx.VERTICAL)
        self.sizer.Add(line, flag=wx.EXPAND | wx.TOP, border=dip(3))
        self.sizer.Add(self._error, flag=wx.TOP | wx.BOTTOM, border=dip(2))
        self.problems: list[tuple[str, str]] = []

    def _entered(self, event: wx.FocusEvent) -> None:
        event.Skip()
        ends = ". Least, nominal and greatest; or the middle one alone" * (self.field["kind"] == "range")
        self._focused(f"{self.field['key']}: {self.field['help']}{ends}.")

    def _control(self, key: str) -> wx.Control:
        kind = self.field["kind"]
        if kind == "choice":
            shown = [_AUTOMATIC, *(text for _, text in self.field["choices"])]
            control, event = wx.Choice(self._parent, choices=shown), wx.EVT_CHOICE
            # The wheel is for scrolling the form, and must not change a choice that passes under it.
            control.Bind(wx.EVT_MOUSEWHEEL, lambda wheel: self._parent.GetEventHandler().ProcessEvent(wheel))
        elif kind == "flag":
            control, event = wx.CheckBox(self._parent), wx.EVT_CHECKBOX
        elif kind in ("files", "table"):
            control, event = wx.TextCtrl(self._parent, size=(200, 62), style=wx.TE_MULTILINE), wx.EVT_TEXT
            if wx.Platform == "__WXMAC__":
                control.OSXDisableAllSmartSubstitutions()
        else:
            control, event = wx.TextCtrl(self._parent), wx.EVT_TEXT
            control.SetHint(key.rpartition(".")[2] if kind == "range" else self.field["hint"])
        control.SetName(key)
        control.Bind(event, lambda _: self._edited())
        return control

    def _edited(self) -> None:
        """The unit goes where the user has typed one."""
        texts = [text for text in self.values().values() if text]
        own = bool(texts) and all(text.strip()[-1:].isalpha() or "%" in text for text in texts)
        self._unit.SetLabelText("" if own else self.field["unit"])
        self._changed()

    def _browse(self, _: wx.Event) -> None:
        kinds = "Parts lists|*.csv;*.xlsx;*.tsv;*.txt|All files|*"
        style = wx.FD_OPEN | wx.FD_MULTIPLE | wx.FD_FILE_MUST_EXIST
        with wx.FileDialog(self._parent, "Your parts lists", wildcard=kinds, style=style) as dialog:
            if dialog.ShowModal() == wx.ID_OK:
                control = self.controls[self.field["key"]]
                control.SetValue("\n".join(dict.fromkeys([*control.GetValue().splitlines(), *dialog.GetPaths()])))

    def values(self) -> dict[str, str]:
        def text(control: wx.Control) -> str:
            if self.field["kind"] == "choice":
                return self._choices[max(control.GetSelection(), 0)]
            return "true" * bool(control.GetValue()) if self.field["kind"] == "flag" else str(control.GetValue())

        return {key: text(control) for key, control in self.controls.items()}

    def fill(self, values: Mapping[str, str]) -> None:
        for key, control in self.controls.items():
            text = values.get(key, "")
            if self.field["kind"] == "choice":
                if text not in self._choices:  # a mistake in the spec, which then shows as one
                    self._choices.append(text)
                    control.Append(text)
                control.SetSelection(self._choices.index(text))
            elif self.field["kind"] == "flag":
                control.SetValue(text in ("true", "yes", "on", "1"))
            else:
                control.ChangeValue(text)
        self._edited()

    def show_chosen(self, text: str) -> None:
        """What the design took, for as long as the field is left open."""
        control = self.controls[self.field["keys"][0]]
        if self.field["kind"] == "choice":
            shown = text if text and not control.GetSelection() else _AUTOMATIC
            if control.GetString(0) != shown:
                control.SetString(0, shown)
        elif text and self.field["kind"] == "text":
            control.SetHint(text)

    def show_problems(self, problems: list[tuple[str, str]]) -> None:
        self.problems = problems
        lines = []
        for key, message in problems:
            inner = key[len(self.field["key"]) + 1 :]
            subject = inner or self.field["label"]
            lines.append(f"{subject} {message}" if message.startswith(("is ", "must ", "needs ")) else message)
            if inner and self.field["kind"] == "table" and not lines[-1].startswith(inner):
                lines[-1] = f"{inner}: {message}"
        set_wrapped(self._error, "\n".join(lines), self._parent.FromDIP(_WIDTH))
        self.hide_empty_error()
        for key, control in self.controls.items():
            if isinstance(control, wx.TextCtrl):
                wrong = any(each == key or each not in self.controls for each, _ in problems)
                control.SetBackgroundColour(paper(FAIL) if wrong else wx.NullColour)
                control.Refresh()

    def hide_empty_error(self) -> None:
        self._error.Show(bool(self.problems))
        self._unit.Show(self.field["kind"] != "files")


class Section:
    """A table of the spec, which folds away."""

    def __init__(self, form: Form, section: Data, rows: Iterable[Row]) -> None:
        self._form, self._title, self.is_open = form, section["title"], True
        self._header = wx.Button(form, style=wx.BU_LEFT | wx.BORDER_NONE | wx.BU_EXACTFIT)
        self._header.SetFont(self._header.GetFont().Bold())
        self._header.Bind(wx.EVT_BUTTON, lambda _: self.open(not self.is_open))
        self.key, self.rows = section["key"], list(rows)  # made only now, so that Tab reaches them after the header
        self._body = wx.BoxSizer(wx.VERTICAL)
        for row in self.rows:
            self._body.Add(row.sizer, flag=wx.EXPAND)
        self.sizer = wx.BoxSizer(wx.VERTICAL)
        self.sizer.Add(self._header, flag=wx.TOP, border=form.FromDIP(3))
        self.sizer.Add(self._body, flag=wx.EXPAND | wx.LEFT, border=form.FromDIP(8))

    def open(self, wanted: bool) -> None:
        self.is_open = wanted
        self._header.SetLabel(f"{'▾' if wanted else '▸'} {self._title}")
        self.sizer.Show(self._body, wanted, recursive=True)
        for row in self.rows if wanted else ():
            row.hide_empty_error()
        self._form.FitInside()
        self._form.Layout()


class Form(wx.ScrolledWindow):  # type: ignore[misc]
    def __init__(self, parent: wx.Window, changed: Callable[[], None], focused: Callable[[str], None]) -> None:
        super().__init__(parent, style=wx.VSCROLL | wx.TAB_TRAVERSAL)
        self._changed, self._focused = changed, focused
        self._sections: list[Section] = []
        self._kept: Data = {}
        self.SetScrollRate(0, self.FromDIP(12))
        self.SetMinSize((self.FromDIP(_WIDTH + 12) + wx.SystemSettings.GetMetric(wx.SYS_VSCROLL_X), -1))
        self.SetSizer(wx.BoxSizer(wx.VERTICAL))

    def build(self, sections: Iterable[Data]) -> None:
        for each in sections:
            rows = (Row(self, field, self._changed, self._focused) for field in each["fields"])
            self._sections.append(Section(self, each, rows))
            self.GetSizer().Add(self._sections[-1].sizer, flag=wx.EXPAND | wx.RIGHT, border=self.FromDIP(4))

    @property
    def _rows(self) -> list[Row]:
        return [row for section in self._sections for row in section.rows]

    @property
    def values(self) -> dict[str, str]:
        return {key: text for row in self._rows for key, text in row.values().items()}

    @property
    def filled(self) -> Data:
        """With all that the spec has beyond these fields."""
        return {**self._kept, "values": self.values}

    def fill(self, filled: Data) -> None:
        self._kept = filled
        for section in self._sections:
            for row in section.rows:
                row.fill(filled["values"])
            stated = any(text for row in section.rows for text in row.values().values())
            section.open(stated or section.key in _OPEN_AT_FIRST)

    def change(self, values: Mapping[str, str]) -> None:
        values = {**self.values, **values}
        for row in self._rows:
            row.fill(values)

    def focus(self, key: str) -> None:
        control = next(row.controls[key] for row in self._rows if key in row.controls)
        control.SetFocus()
        control.SelectAll()

    def show_chosen(self, chosen: Mapping[str, str]) -> None:
        for row in self._rows:
            row.show_chosen(chosen.get(row.field["key"], ""))

    def show_problems(self, problems: list[tuple[str, str]]) -> list[str]:
        """Each at its field. Returns those that belong to none."""
        left = list(problems)
        for section in self._sections:
            before = [row.problems for row in section.rows]
            for row in section.rows:
                own = [each for each in left if f"{each[0]}.".startswith(f"{row.field['key']}.")]
                left = [each for each in left if each not in own]
                if own != row.problems:
                    row.show_problems(own)
            if before != [row.problems for row in section.rows]:
                section.open(section.is_open or any(row.problems for row in section.rows))
        return [f"{key}: {message}" if key else message for key, message in left]
