"""Schematics drawn another way than ours: KiCad's stock symbols in rows, joined by labels and power symbols."""

import os
import re
import shutil
import uuid
from functools import cache
from pathlib import Path

from backlit.generator import sexpr

POWER = ("GND", "GNDA", "GNDPWR", "+3V3", "+5V", "+12V", "+24V")
_FONT = "(effects (font (size 1.27 1.27)))"


@cache
def _library(name):
    installed = Path(shutil.which("kicad-cli")).resolve().parents[1] / "share" / "kicad" / "symbols"
    return (Path(os.environ.get("KICAD9_SYMBOL_DIR", installed)) / f"{name}.kicad_sym").read_text(encoding="utf-8")


def _definition(library, name):
    text = _library(library)
    start = text.index(f'\n\t(symbol "{name}"')
    return sexpr.parse(text[start : text.index("\n\t)", start) + 3])


@cache
def stock_symbol(lib_id):
    """As a schematic embeds it, with what it inherits."""
    library, name = lib_id.split(":")
    own = _definition(library, name)
    parent = _definition(library, own.atom("extends")) if own.child("extends") else own
    units = [sexpr.dump(unit).replace(f'"{parent[1]}_', f'"{name}_', 1) for unit in parent.children("symbol")]
    rest = [sexpr.dump(each) for each in own.children() if each.head not in ("symbol", "extends")]
    return f'(symbol "{lib_id}" {" ".join(rest + units)})'


def box(name, pins):
    """A symbol of a user's own, from pin numbers and names."""
    drawn = "".join(
        f'(pin passive line (at -10.16 {-2.54 * row:.2f} 0) (length 2.54) (name "{label}" {_FONT}) '
        f'(number "{number}" {_FONT}))'
        for row, (number, label) in enumerate(pins.items())
    )
    return f'(symbol "mine:{name}" (in_bom yes) (on_board yes) (symbol "{name}_1_1" {drawn}))'


def _id(*key):
    return str(uuid.uuid5(uuid.NAMESPACE_URL, repr(key)))


class Page:
    """One sheet. A net in POWER gets a power symbol, `^NAME` a hierarchical label, `!NAME` a global one."""

    def __init__(self, name, parent=None):
        self.name, self.symbols, self.body, self.count = name, {}, [], 0
        self.root = parent or self
        self.path = f"{parent.path}/{_id(name, 'sheet')}" if parent else f"/{_id(name)}"
        self.pages = [self]

    def put(self, reference, symbol, value, nets, dnp=False, **fields):
        """`nets` is a text with one net for each pin, by rising number, or a mapping by number; "-" is open."""
        text = symbol if symbol.startswith("(") else stock_symbol(symbol)
        node = sexpr.parse(text)
        pins = {pin.atom("number"): pin.child("at") for unit in node.children("symbol") for pin in unit.children("pin")}
        if isinstance(nets, str):
            nets = dict(zip(sorted(pins, key=lambda number: number.zfill(3)), nets.split()))
        self.count += 1
        x, y = 38.1 * (self.count % 12 + 1), 88.9 * (self.count // 12 + 1)
        self._place(reference, text, value, x, y, dnp, fields)
        for number, net in nets.items():
            self._name(net, x + float(pins[number][1]), y - float(pins[number][2]))
        return self

    def sheet(self, name, ports):
        """A sub-sheet. `ports` maps its hierarchical labels to nets here."""
        page = Page(name, self)
        self.pages.append(page)
        x, pins = 25.4 * len(self.pages), []
        for row, (port, net) in enumerate(ports.items(), 5):
            pins.append(f'(pin "{port}" passive (at {x:.2f} {2.54 * row:.2f} 180) {_FONT} (uuid "{_id(name, port)}"))')
            self._name(net, x, 2.54 * row)
        self.body.append(
            f'(sheet (at {x:.2f} 10.16) (size 12.7 38.1) (uuid "{_id(name, "sheet")}") (property "Sheetname" "{name}" '
            f'(at 0 0 0) {_FONT}) (property "Sheetfile" "{name}.kicad_sch" (at 0 0 0) {_FONT}) {"".join(pins)})'
        )
        return page

    def write(self, folder):
        for page in self.pages:
            text = (
                f'(kicad_sch (version 20231120) (generator "eeschema") (uuid "{_id(page.name)}") (paper "A1")\n'
                f"(lib_symbols {' '.join(page.symbols.values())})\n" + "\n".join(page.body) + ")\n"
            )
            (folder / f"{page.name}.kicad_sch").write_text(text, encoding="utf-8")
        (folder / f"{self.name}.kicad_pro").write_text("{}", encoding="utf-8")
        return folder

    def _place(self, reference, text, value, x, y, dnp=False, fields=()):
        lib_id = re.match(r'\(symbol "([^"]+)"', text)[1]
        self.symbols[lib_id] = text
        fields = {"Reference": reference, "Value": value, **dict(fields)}
        at = f"(at {x:.3f} {y:.3f} 0)"
        self.body.append(
            f'(symbol (lib_id "{lib_id}") {at} (unit 1) (in_bom yes) (on_board yes) (dnp {"yes" if dnp else "no"}) '
            f'(uuid "{_id(self.name, len(self.body))}") '
            + " ".join(
                f"(property {sexpr.quote(key)} {sexpr.quote(each)} {at} {_FONT})" for key, each in fields.items()
            )
            + f' (instances (project "{self.root.name}" (path "{self.path}" (reference "{reference}") (unit 1)))))'
        )

    def _name(self, net, x, y):
        if net in POWER:
            number = sum(len(page.body) for page in self.root.pages)
            self._place(f"#PWR{number:04}", stock_symbol(f"power:{net}"), net, x, y)
        elif net != "-":
            head = {"^": "hierarchical_label", "!": "global_label"}.get(net[0], "label")
            shape = "" if head == "label" else "(shape passive)"
            self.body.append(f'({head} "{net.lstrip("^!")}" {shape} (at {x:.3f} {y:.3f} 0) {_FONT})')
