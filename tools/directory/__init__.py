"""Builds the bundled directories from their sources: `python -m tools.directory`."""
