"""Lessons and challenges, without their widgets."""
