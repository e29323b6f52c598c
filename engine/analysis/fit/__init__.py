"""Fitting a model to case counts."""
