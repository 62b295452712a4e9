"""Running many replications, and drawing only what a backtest looks at."""
