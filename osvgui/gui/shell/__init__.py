"""The window, its menus and its theme."""
