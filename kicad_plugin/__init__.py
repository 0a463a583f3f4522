"""The dialog, and KiCad's ways into it.

`entry` and `ui` run in a Python that has wx, which may be KiCad's own. They use the standard library and wx only, and
import nothing of backlit outside `ui`. All design work is done by `worker`, in a process of its own.
"""
