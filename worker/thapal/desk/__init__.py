"""The keying desk: people route what the reader rejects, and a ledger keeps what became of every piece."""
