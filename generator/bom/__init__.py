"""Bills of materials: components are grouped into lines, and lines are written in a buyer's or a vendor's format."""
