"""Judging and finding groupings, for any model that can be condensed."""
