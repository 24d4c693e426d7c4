"""The loop of rejecting, keying, learning and rolling out, on made-up mail."""
