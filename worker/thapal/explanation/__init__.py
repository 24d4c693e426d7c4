"""Draws how one scan was read, stage by stage."""
