"""What is done against an outbreak. Each kind is one file here, and one line in `table.py`."""
