"""Widgets that draw the figures of a result."""
