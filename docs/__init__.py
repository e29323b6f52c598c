"""The manual. It is installed with the program, so that Help works offline."""
