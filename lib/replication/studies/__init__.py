"""The book's own experiments, which no source has."""
