"""The window, its menus and its start page. It joins the features, and none of them knows it."""
