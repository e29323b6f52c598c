"""Lessons, challenges and presentation mode. Its Qt-free half is `contagraph.classroom`."""
