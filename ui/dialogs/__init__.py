"""Dialogs. Each edits the document, or makes a network."""
