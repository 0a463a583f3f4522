"""A finished plan as the text of a `.kicad_pcb`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...core.circuit import PGND, NetKind
from ...core.parts.part import FETS, Kind
from ...core.version import VERSION
from ..fields import symbol_fields
from ..footprints import footprint_id
from ..ic_footprint import points
from ..instance import Instance
from ..rules.anchors import BRANCH, areas, own_name
from ..sexpr import literal, number, quote
from .geometry import Point, skyline, snap_up, turned
from .plan import DRILL, TOP, VIA, Label, Placed, Plan
from .routing import EDGE

_PAGE = (297.0, 210.0)  # A4
_CORNER = 1.5  # mm: the radius of the outline's corners
_HIDDEN = '(layer "F.Fab") (hide yes) (effects (font (size 1 1) (thickness 0.15)))'
_OTHER_LAYERS = (
    '(9 "F.Adhes" user "F.Adhesive") (11 "B.Adhes" user "B.Adhesive") (13 "F.Paste" user) (15 "B.Paste" user)'
    ' (5 "F.SilkS" user "F.Silkscreen") (7 "B.SilkS" user "B.Silkscreen") (1 "F.Mask" user) (3 "B.Mask" user)'
    ' (17 "Dwgs.User" user "User.Drawings") (19 "Cmts.User" user "User.Comments") (25 "Edge.Cuts" user)'
    ' (27 "Margin" user) (31 "F.CrtYd" user "F.Courtyard") (29 "B.CrtYd" user "B.Courtyard") (35 "F.Fab" user)'
    ' (33 "B.Fab" user)'
)


class BoardText:
    def __init__(self, plan: Plan, instance: Instance, absent: Sequence[str]) -> None:
        """`absent` are the roles whose place is only kept free."""
        self.plan, self.instance, self.absent = plan, instance, absent
        self.inner = [f"In{index}.Cu" for index in range(1, plan.design.spec.thermal.layers - 1)]
        self.codes = {"": 0}  # by KiCad's name of the net
        self.names = {net: instance.net_name(net) for net in plan.kinds}
        self.x, self.y = (snap_up(page / 2.2 - at, 1.0) for page, at in zip(_PAGE, plan.outline.centre))
        self.x, self.y = (
            max(self.x, snap_up(15 - plan.outline.left, 1.0)),
            max(self.y, snap_up(15 - plan.outline.top, 1.0)),
        )

    def text(self) -> str:
        plan, design = self.plan, self.plan.design
        parts = [self._footprint(part) for role, part in plan.parts.items() if role not in self.absent]
        items = [*parts, *self._outline(), *self._words(), *self._tracks(), *self._zones()]
        inner = "".join(f'({2 * index + 4} "{name}" signal) ' for index, name in enumerate(self.inner))
        head = [
            "(general (thickness 1.6) (legacy_teardrops no))",
            '(paper "A4")',
            f"(title_block (title {quote(literal(design.name[:60]))}) (comment 1 {quote(design.label)})"
            f' (comment 2 "Laid out by backlit {VERSION}"))',
            f'(layers (0 "F.Cu" signal) {inner}(2 "B.Cu" signal) {_OTHER_LAYERS})',
            "(setup (pad_to_mask_clearance 0) (tenting front back))",
            *(f"(net {code} {quote(name)})" for name, code in self.codes.items()),
        ]
        return '(kicad_pcb (version 20241229) (generator "backlit")\n\t' + "\n\t".join(head + items) + "\n)\n"

    def _xy(self, point: Point) -> str:
        return f"{number(point[0] + self.x)} {number(point[1] + self.y)}"

    def _points(self, outline: Sequence[Point]) -> list[Point]:
        return [(x + self.x, y + self.y) for x, y in outline]

    def _code(self, name: str) -> int:
        return self.codes.setdefault(name, len(self.codes))

    def _uuid(self, *key: str) -> str:
        return f'(uuid "{self.instance.uuid("board", *key)}")'

    def _footprint(self, part: Placed) -> str:
        instance, design, role = self.instance, self.plan.design, part.role
        fields = symbol_fields(design, part.component, instance)
        del fields["Footprint"]
        label = part.label
        places = {}
        if label:
            x, y = turned((label.at[0] - part.x, label.at[1] - part.y), -part.angle % 360)
            places["Reference"] = f'(at {number(x)} {number(y)} {label.angle}) (layer "F.SilkS") {_font(label)}'
        hidden = f"(at 0 0 {part.angle}) {_HIDDEN}"
        lines = [
            f'(footprint {quote(footprint_id(part.component, instance))} (layer "F.Cu") {self._uuid(role)}',
            f"(at {self._xy((part.x, part.y))} {part.angle})",
            *(f"(property {quote(name)} {quote(text)} {places.get(name, hidden)})" for name, text in fields.items()),
            f"(component_classes (class {quote(own_name(instance, role))}))",
            f'(path "/{instance.symbol_uuid(role)}") (sheetname "/") (sheetfile {quote(instance.stem + ".kicad_sch")})',
        ]
        nets = self._pad_nets(part, fields["Reference"])
        for index, (before, angle, after, pad) in enumerate(part.footprint.turning):
            own = "" if pad is None else f"{nets.get(pad, '')} {self._uuid(role, pad, str(index))}"
            lines.append(f"{before} {(angle + part.angle) % 360:g}){after}{own})")
        for index, area in enumerate(areas(design, instance) if part is self.plan.ic else ()):
            outline = self._points([turned(point, part.angle) for point in area.outline])
            lines.append(area.text(outline, instance.uuid("board", area.name, str(index))))
        return "\n\t\t".join(lines) + f"\n{part.footprint.fixed}\t)"

    def _pad_nets(self, part: Placed, reference: str) -> dict[str, str]:
        """By pad number, what "Update PCB from Schematic" would give it."""
        kind = part.component.part.kind
        types = {pin.name: pin.type for pin in self.plan.design.device.pins} if kind is Kind.IC else {}
        types |= {"G": "input"} if kind in FETS else {}
        found = {}
        for pad in (pad for pad in part.pads if pad.terminal):
            type = types.get(pad.terminal, "passive")
            name = self.names.get(pad.net) or f"unconnected-({reference}-{pad.terminal}-Pad{pad.number})"
            if not pad.net and type != "no_connect":
                type += "+no_connect"
            function = "" if pad.terminal.isdigit() else f" (pinfunction {quote(pad.terminal)})"
            found[pad.number] = f'(net {self._code(name)} {quote(name)}){function} (pintype "{type}")'
        return found

    def _outline(self) -> Iterator[str]:
        box = self.plan.outline.grown(-_CORNER)
        style = '(stroke (width 0.05) (type solid)) (layer "Edge.Cuts")'
        ways = [(-1, 0), (0, -1), (1, 0), (0, 1), (-1, 0)]
        corners = box.corners
        for index, (corner, following) in enumerate(zip(corners, corners[1:] + corners[:1])):
            (ax, ay), (bx, by) = ways[index : index + 2]
            start, middle, end, far = (
                self._xy((at[0] + x * _CORNER, at[1] + y * _CORNER))
                for at, x, y in (
                    (corner, ax, ay),
                    (corner, (ax + bx) * 0.5**0.5, (ay + by) * 0.5**0.5),
                    (corner, bx, by),
                    (following, bx, by),
                )
            )
            yield f"(gr_arc (start {start}) (mid {middle}) (end {end}) {style} {self._uuid('corner', str(index))})"
            yield f"(gr_line (start {end}) (end {far}) {style} {self._uuid('edge', str(index))})"

    def _words(self) -> Iterator[str]:
        for index, label in enumerate(self.plan.labels):
            place = f'(at {self._xy(label.at)} {label.angle}) (layer "F.SilkS")'
            yield f"(gr_text {quote(label.text)} {place} {self._uuid('text', str(index))} {_font(label)})"
        for role in self.absent:
            part = self.plan.parts[role]
            ends = f"(start {self._xy(part.body[:2])}) (end {self._xy(part.body[2:])})"
            yield f'(gr_rect {ends} (stroke (width 0.1) (type dash)) (fill no) (layer "Cmts.User") {self._uuid(role)})'
            yield (
                f"(gr_text {quote(self.instance.reference(part.component) + '?')} (at {self._xy(part.body.centre)} 0)"
                f' (layer "Cmts.User") {self._uuid(role, "name")} (effects (font (size 1 1) (thickness 0.15))))'
            )

    def _tracks(self) -> Iterator[str]:
        plan, instance = self.plan, self.instance
        branches: dict[str, list[str]] = {}
        for index, track in enumerate(plan.tracks):
            uuid = instance.uuid("track", str(index))
            if track.width < plan.copper.widths[track.net]:
                branches.setdefault(track.net, []).append(f'"{uuid}"')
            yield (
                f"(segment (start {self._xy(track.start)}) (end {self._xy(track.end)}) (width {track.width:g})"
                f' (layer "{"F" if track.layer == TOP else "B"}.Cu") (net {self._code(self.names[track.net])})'
                f' (uuid "{uuid}"))'
            )
        for index, (net, at) in enumerate(plan.vias):
            yield (
                f'(via (at {self._xy(at)}) (size {VIA}) (drill {DRILL}) (layers "F.Cu" "B.Cu")'
                f" (net {self._code(self.names[net])}) {self._uuid('via', str(index))})"
            )
        for net, members in branches.items():
            name = quote(own_name(instance, BRANCH))
            yield f"(group {name} {self._uuid('branch', net)} (members {' '.join(members)}))"

    def _zones(self) -> Iterator[str]:
        """Pads in the stage's pours are joined solidly. In the planes, pins have spokes, or no iron could heat them."""
        plan = self.plan
        pours = sorted(plan.pours, key=lambda pour: plan.kinds[pour.net] is NetKind.SWITCHING)
        for priority, pour in enumerate(pours, 1):
            yield self._zone(pour.net, "F.Cu", skyline(pour.boxes), priority, "yes", 0.2)
        for layer in ("F.Cu", *self.inner, "B.Cu"):
            clearance = max(0.25, plan.widest / 3) if layer in self.inner else 0.2
            yield self._zone(PGND, layer, plan.outline.grown(-EDGE).corners, 0, "thru_hole_only", clearance)

    def _zone(self, net: str, layer: str, outline: list[Point], priority: int, pads: str, clearance: float) -> str:
        name = self.names[net]
        return (
            f'(zone (net {self._code(name)}) (net_name {quote(name)}) (layer "{layer}")'
            f" {self._uuid('zone', net, layer)} (name {quote(net)}) (hatch edge 0.5) (priority {priority})"
            f" (connect_pads {pads} (clearance {number(clearance)})) (min_thickness 0.2) (filled_areas_thickness no)"
            " (fill (thermal_gap 0.25) (thermal_bridge_width 0.6) (smoothing chamfer) (radius 0.5)"
            f" (island_removal_mode 0)) (polygon {points(self._points(outline))}))"
        )


def _font(label: Label) -> str:
    return f"(effects (font (size {label.size:g} {label.size:g}) (thickness {label.size * 0.15:g})))"
