"""Judging a schematic that anyone drew: roles from the wiring, wiring faults, and the design's own checks."""

from .result import DriverCheck, Finding, ProjectCheck
from .run import check_project

__all__ = ["DriverCheck", "Finding", "ProjectCheck", "check_project"]
