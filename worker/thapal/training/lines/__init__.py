"""Trains the line network, which reads letters, digits and word breaks in uncleaned lines."""
