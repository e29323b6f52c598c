"""Challenges: a goal, a budget and a score. No Qt here. Each is a JSON file: see docs/challenges.md."""
