"""Rolling one-day-ahead forecasts of VaR, ES and the whole loss distribution."""
