"""What the text of one cell means: numbers, dates, clock times and days of the week."""
