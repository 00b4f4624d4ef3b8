"""What surrounds every page: the menu, the status line and the tab's session."""
