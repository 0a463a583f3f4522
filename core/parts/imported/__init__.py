"""A buyer's own parts: a company's approved list or a distributor's export, as CSV or xlsx."""

from .choice import catalogue_for
from .load import Imported, load_catalogue

__all__ = ["Imported", "catalogue_for", "load_catalogue"]
