"""The market data behind the real-data chapters."""
