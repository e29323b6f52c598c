"""A study as arrays: who exposes whom in each step, who starts where, and what is recorded."""
