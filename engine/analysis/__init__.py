"""Scenarios, sweeps and fits: questions asked of any model."""
