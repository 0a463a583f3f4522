"""What several test modules share."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = sorted((ROOT / "examples").glob("*.toml"))
SHARED_PARTS = ROOT.parent / "shared" / "parts"  # distributor extracts; not part of the project, and may be absent
