"""How large a dataset may be. Each limit is far above real use and is checked before allocating."""

FILE_BYTES = 50_000_000
UNZIPPED_BYTES = 100_000_000
FILES = 2_000
ROWS = 100_000
COLUMNS = 500
CELLS = 2_000_000
REPEATING_OUTAGES = 1_000

# Well under a year, so that a mistyped year is always caught.
HORIZON_DAYS = 120
RUN_DAYS = 7
FIRST_YEAR, LAST_YEAR = 1950, 2199

LARGEST_WHOLE = 1_000_000
LARGEST_NUMBER = 1_000_000_000
TONNES_DECIMALS = 6
