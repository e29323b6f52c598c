"""The network drawn on screen, and the tools that edit it."""
