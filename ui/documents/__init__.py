"""What goes out to be read or shown: the handout, the report, the worksheet and the animation."""
