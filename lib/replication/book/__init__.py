"""Executing, rendering and printing the book."""
