"""The working page with everything on show, and the dialogs that it opens."""
