"""Tables on their way into the work: edited, pasted or uploaded."""
