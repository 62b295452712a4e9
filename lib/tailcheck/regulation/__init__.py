"""Traffic lights, multipliers, desk limits and capital."""
