"""Work off the UI thread, and its progress."""
