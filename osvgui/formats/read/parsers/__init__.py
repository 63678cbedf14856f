"""The formats that have a layout of their own, a file for each."""
