"""A panel for each model. `table.py` says which."""
