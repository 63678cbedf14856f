"""The command line: its grammar, what the commands do, and what they print."""

from osvgui.cli.entry import main

__all__ = ["main"]
