"""What every view is made of: the theme, small widgets, prompts, help, and what the window remembers."""
