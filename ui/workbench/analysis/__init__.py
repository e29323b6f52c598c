"""The dialogs that ask for many runs: scenarios, a sweep, a fit."""
