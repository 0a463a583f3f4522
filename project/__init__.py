"""KiCad projects on disk."""
