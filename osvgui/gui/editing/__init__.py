"""The open mission: undo, files, import and recovery."""
