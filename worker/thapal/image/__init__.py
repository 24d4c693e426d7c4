"""From an image file's bytes to clean, upright ink."""
