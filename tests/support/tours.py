"""What a user does with the plugin in KiCad's editors. The tests and scripts/try_kicad10 take the same tours.

Standard library only. `picture(name, window)` is called wherever a screenshot would be worth having.
"""

import re

from support.desktop import SCREEN, SYSTEM_PYTHON

IDENTIFIER = "org.backlit.kicad"
NOTE = "an edit that was not saved"
# What ERC says of a sheet that is not wired yet. KiCad 10 has the last in place of the second.
OPEN_PORTS = {"pin_not_connected", "label_dangling", "isolated_pin_label"}
READY = "BD[^ ]* b[ou].* — backlit$"  # the window's title, once it shows a design; xdotool ignores case

ICON = "ffb41e"  # the LED's colour
TOOLBAR = (0, 0, SCREEN[0], 130)
_FREE = (560, 660), (560, 820)  # on the screen, where the demo ecc83 has nothing
_SCATTER = """
import sys, pcbnew
board = pcbnew.LoadBoard(sys.argv[1])
for count, each in enumerate(sorted(board.GetFootprints(), key=lambda each: each.GetReference())):
    if each.GetReference() != "U1":
        each.SetPosition(pcbnew.VECTOR2I_MM(20 + count % 4 * 14, 20 + count // 4 * 14))
        each.SetOrientationDegrees(0)
board.Save(sys.argv[1])
"""


def no_picture(name, window):
    pass


def make_environment(desktop):
    """What KiCad makes for a plugin at its first start, but without asking the network for a newer pip."""
    folder = desktop.home / ".cache/kicad" / desktop.config.name / "python-environments" / IDENTIFIER
    done = desktop.run(SYSTEM_PYTHON, "-m", "venv", "--system-site-packages", "--without-pip", folder)
    assert done.returncode == 0, done.stderr


def plugin_folder(desktop):
    return desktop.home / ".local/share/kicad" / desktop.config.name / "3rdparty/plugins" / IDENTIFIER.replace(".", "_")


def install_from_file(desktop, archive):
    """Through the Plugin and Content Manager, which ends by offering to switch the API on. It stays off."""
    process = desktop.start("kicad")
    main = desktop.window("^KiCad [0-9]")
    manager = desktop.window("Content Manager", lambda: desktop.keys(main, "ctrl+m"))
    chooser = desktop.window("Install Package", lambda: desktop.click_corner(manager, 170, 25))
    desktop.type(chooser, str(archive))
    desktop.window("Enable KiCad API", lambda: desktop.xdotool("key", "Return"))
    desktop.stop(process)
    assert (plugin_folder(desktop) / "plugin.json").is_file()


def press_button(desktop):
    """It is looked for each time, as the toolbar moves while an editor starts."""
    desktop.click(*desktop.until(lambda: desktop.spot(ICON, TOOLBAR), "the button"))


def save(desktop, editor):
    desktop.until(lambda: "*" not in desktop.title(editor), "saving", lambda: desktop.keys(editor, "ctrl+s"))


def insert_in_eeschema(desktop, schematic, picture=no_picture):
    """Make an edit, insert the starter design through the toolbar's button, and save. Returns both windows."""
    desktop.start("eeschema", schematic)
    editor = desktop.window(f"{schematic.stem}.*Schematic Editor")
    desktop.until(lambda: desktop.spot(ICON, TOOLBAR), "the button")

    (note := desktop.home / "note").write_text(f'(text "{NOTE}" (at 0 0 0) (effects (font (size 2 2))))')
    desktop.start("xclip", "-selection", "clipboard", "-quiet", note)
    desktop.until(lambda: NOTE in desktop.clipboard(), "the clipboard")

    def paste_note():
        """Where the note is on the pointer already, the click places it."""
        desktop.click(*_FREE[1])
        desktop.keys(editor, "ctrl+v")
        desktop.click(*_FREE[1])

    desktop.until(lambda: desktop.title(editor).startswith("*"), "the edit", paste_note)
    desktop.keys(editor, "Escape")

    desktop.until(lambda: desktop.find("backlit$"), "the window", lambda: press_button(desktop), every=60)
    window = desktop.window(READY)
    desktop.keys(window, "alt+i")
    desktop.until(lambda: "(sheet" in desktop.clipboard(), "the sheet on the clipboard")
    picture("dialog", window)
    assert NOTE not in schematic.read_text(encoding="utf-8")

    table = schematic.with_name("sym-lib-table")
    before = table.stat().st_mtime_ns
    desktop.focus(editor)
    desktop.point(*_FREE[0])
    desktop.keys(editor, "ctrl+v")
    desktop.until(lambda: table.stat().st_mtime_ns != before, "KiCad to load the sheet without a question")

    # A busy KiCad loses clicks. After a save with the sheet still on the pointer, the title tells when it is placed.
    save(desktop, editor)
    desktop.until(lambda: desktop.title(editor).startswith("*"), "the sheet", lambda: desktop.click(*_FREE[0]), 2)
    save(desktop, editor)
    desktop.until(lambda: not (schematic.parent / "backlight/sym-lib-table").exists(), "the window to see the sheet")
    picture("eeschema", editor)
    return editor, window


def update_from_eeschema(desktop, schematic, editor, window, picture=no_picture):
    """Go on from `insert_in_eeschema`: seven LEDs in series, which are written only once the editor has closed."""
    spec, sheet = schematic.with_name("backlight.backlit.toml"), schematic.parent / "backlight/backlight.kicad_sch"
    before = sheet.read_bytes()
    desktop.keys(window, "ctrl+a", "7")
    question = desktop.window("^backlit: update", lambda: desktop.xdotool("key", "alt+u"))
    picture("update", question)
    desktop.keys(question, "Return")
    desktop.until(lambda: desktop.find("^Waiting.*backlit$"), "the window to wait")
    assert sheet.read_bytes() == before
    desktop.keys(editor, "ctrl+q")
    desktop.until(
        lambda: "series = 7" in spec.read_text(encoding="utf-8") and desktop.find(f"^{schematic.stem}.*{READY}"),
        "the update",
    )
    assert sheet.read_bytes() != before


def scatter(desktop, board):
    """Every footprint but the IC goes to a grid, as after Update PCB from Schematic."""
    done = desktop.run(SYSTEM_PYTHON, "-c", _SCATTER, board)
    assert done.returncode == 0, done.stderr


def places(board):
    """By reference, each footprint's x, y and angle."""
    found = {}
    for text in re.split(r"\(footprint\s", board.read_text(encoding="utf-8"))[1:]:
        if (at := re.search(r"\(at ([^)]+)\)", text)) and (name := re.search(r'"Reference"\s+"([^"]*)"', text)):
            x, y, angle = (*map(float, at[1].split()), 0.0)[:3]
            found[name[1]] = (x, y, angle % 360)
    return found


def same_places(first, second):
    return first.keys() == second.keys() and all(
        abs(a - b) < 0.002 for name in first for a, b in zip(first[name], second[name])
    )


def work_in_pcbnew(desktop, board, picture=no_picture):
    """On a generated project: open the window from the menu, arrange, undo, and write the rules anew."""
    rules, designed = board.with_suffix(".kicad_dru"), places(board)
    written = rules.read_text(encoding="utf-8")
    rules.unlink()
    scatter(desktop, board)
    scattered = places(board)
    assert len(designed) > 20 and not same_places(scattered, designed)

    process = desktop.start("pcbnew", board)
    editor = desktop.window(f"{board.stem}.*PCB Editor")
    desktop.until(lambda: desktop.spot(ICON, TOOLBAR), "the button")

    def use_menu():
        desktop.keys(editor, "Escape", "Escape", "alt+t", "Up", "Right", "Up", "Return")

    def press_save():
        desktop.keys(editor, "ctrl+s")

    desktop.until(lambda: desktop.find("backlit$"), "the window", use_menu, every=20)
    window = desktop.window(READY)
    desktop.keys(window, "alt+a")
    desktop.until(lambda: same_places(places(board), designed), "the arrangement", press_save, every=2)
    picture("pcbnew", "root")
    desktop.keys(editor, "ctrl+z")
    desktop.until(lambda: same_places(places(board), scattered), "one Undo to take it back", press_save, every=2)

    desktop.until(rules.exists, "the rules", lambda: desktop.keys(window, "alt+r"))
    assert rules.read_text(encoding="utf-8") == written

    save(desktop, editor)
    desktop.keys(editor, "ctrl+q")
    desktop.until(lambda: process.poll() is not None, "pcbnew to end, with the window still open")
    assert process.returncode == 0
