"""Makes labelled scans out of real glyphs and fonts."""
