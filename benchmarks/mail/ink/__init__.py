"""Words as pen strokes or as print."""
