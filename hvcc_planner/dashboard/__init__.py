"""What each page draws, the shell around them all, and the widgets that they share."""
