"""The methods without chance: formulas for people and groups, message passing, and the exact law."""
