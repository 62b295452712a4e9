"""Scoring forecasts, and deciding whether one model's lead over another is real."""
