"""What an address says, and where it really goes."""
