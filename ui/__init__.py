"""Widgets only: they draw the document and turn gestures into its edits."""
