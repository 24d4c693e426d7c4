"""From a decoded scan to a verdict: a layout gathers evidence, and one decision weighs it."""
