"""The plugin's `__init__.py`: pcbnew's menu entry and toolbar button.

It imports the rest only when it is run, so that a damaged installation can still explain itself.
"""

from __future__ import annotations

import os
import traceback
from importlib import import_module

import pcbnew
import wx

_FOLDER = os.path.dirname(os.path.abspath(__file__))


class Backlit(pcbnew.ActionPlugin):  # type: ignore[misc]
    def defaults(self) -> None:
        self.name = "backlit: LED driver"
        self.category = "Design"
        self.description = "Design an LED backlight driver for this project"
        self.show_toolbar_button = True
        self.icon_file_name = os.path.join(_FOLDER, "icon24.png")

    def Run(self) -> None:
        try:
            import_module(".backlit.kicad_plugin.ui.pcb", __name__).run(self.name, _FOLDER)
        except Exception as error:
            traceback.print_exc()
            cure = "Install the plugin again. If that does not help, please report this message."
            text = f"backlit could not start.\n\n{type(error).__name__}: {error}\n\n{cure}"
            wx.MessageBox(text, "backlit: problem", wx.OK | wx.ICON_ERROR)


Backlit().register()
