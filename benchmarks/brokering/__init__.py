"""The parts of the broker benchmark."""
