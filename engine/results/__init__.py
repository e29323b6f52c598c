"""The one result shape that every model fills, and its files."""
