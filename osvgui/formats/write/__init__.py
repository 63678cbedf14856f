"""Plans and studies as files."""
