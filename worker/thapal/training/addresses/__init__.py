"""Made-up address blocks, and the weights that are learnt from them."""
