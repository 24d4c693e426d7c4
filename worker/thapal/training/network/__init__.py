"""The CTC network in PyTorch: its layers, its training and its export."""
