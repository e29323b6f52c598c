"""Editors for declared parameters and for tables of numbers, whatever the model."""
