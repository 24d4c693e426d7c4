"""What became of every piece: writing it down, tracing one piece, and reporting on a period."""
