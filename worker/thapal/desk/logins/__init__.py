"""Who may use the desk, and who is using it now."""
