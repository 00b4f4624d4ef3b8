"""From a sheet of text to rows of values, in the ways that all tables share."""
