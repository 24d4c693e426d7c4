"""Shows text and figures to people: in a terminal, in a picture or on a page."""
