"""Dialogs. None changes the mission itself: each hands its answer back, to be applied as one undo step."""
