"""Trains the network that finds struck-out writing, on drawn strikes over real and made-up words."""
