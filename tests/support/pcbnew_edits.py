"""Run by the system's Python: edits boards as a user would, fills their zones and saves them. See boards.fill."""

import json
import sys

import pcbnew


def point(x, y):
    return pcbnew.VECTOR2I_MM(float(x), float(y))


def part(role):
    return next(each for each in board.GetFootprints() if each.GetFieldsText().get("Role") == role)


def pad(role, number):
    at = part(role).FindPadByNumber(str(number)).GetPosition()
    return pcbnew.ToMM(at.x), pcbnew.ToMM(at.y)


def outside(x, y):
    """A place clear of everything: so far to the right of the board, and so far below its top."""
    box = board.GetBoardEdgesBoundingBox()
    return pcbnew.ToMM(box.GetRight()) + x, pcbnew.ToMM(box.GetTop()) + y


def move(role, x, y):
    part(role).Move(point(x, y))


def flip(role):
    part(role).Flip(part(role).GetPosition(), pcbnew.FLIP_DIRECTION_LEFT_RIGHT)


def net(name):
    if not board.FindNet(name):
        board.Add(pcbnew.NETINFO_ITEM(board, name))
    return board.FindNet(name)


def track(name, start, end, width=0.2, layer="F.Cu"):
    item = pcbnew.PCB_TRACK(board)
    item.SetStart(point(*start))
    item.SetEnd(point(*end))
    item.SetWidth(pcbnew.FromMM(width))
    item.SetLayer(board.GetLayerID(layer))
    item.SetNet(net(name))
    board.Add(item)


def via(name, at):
    item = pcbnew.PCB_VIA(board)
    item.SetPosition(point(*at))
    item.SetWidth(pcbnew.F_Cu, pcbnew.FromMM(0.6))
    item.SetDrill(pcbnew.FromMM(0.3))
    item.SetNet(net(name))
    board.Add(item)


def remove_vias_in(role, number, keep=0):
    pads = [each for each in part(role).Pads() if each.GetNumber() == str(number)]
    vias = [each for each in board.GetTracks() if each.Type() == pcbnew.PCB_VIA_T]
    for item in [each for each in vias if any(land.HitTest(each.GetPosition()) for land in pads)][keep:]:
        board.Delete(item)


def renumber(by):
    for each in board.GetFootprints():
        prefix = each.GetReference().rstrip("0123456789")
        each.SetReference(f"{prefix}{int(each.GetReference()[len(prefix) :]) + by}")


def everything():
    return [*board.GetFootprints(), *board.GetTracks(), *board.Zones(), *board.GetDrawings()]


def rotate_all(degrees):
    for item in everything():
        item.Rotate(point(150, 100), pcbnew.EDA_ANGLE(degrees, pcbnew.DEGREES_T))


def flip_all():
    for item in everything():
        item.Flip(point(150, 100), pcbnew.FLIP_DIRECTION_LEFT_RIGHT)


for path, edits in json.load(sys.stdin).items():
    board = pcbnew.LoadBoard(path)
    exec(edits)
    board.BuildConnectivity()
    pcbnew.ZONE_FILLER(board).Fill(board.Zones())
    pcbnew.SaveBoard(path, board, True)
