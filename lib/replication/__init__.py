"""The sources' experiments, their comparison with print, and the tools that make the book."""
