"""A piece's way across the desk: taken in, leased to one person, answered, and settled."""
