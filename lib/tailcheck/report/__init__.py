"""A backtest as text, JSON, CSV or one self-contained HTML page."""
