"""Files in, files out.

Reading goes one way: `sources` finds the tables and reduces each to a `sheet` of text, `grid`
finds its headings, `cells` and `timetable` give the text its meaning, and `reader` validates.
"""

from hvcc_core.io.reader import read_dataset
from hvcc_core.io.schedules import read_schedule
from hvcc_core.io.writer import write_dataset

__all__ = ["read_dataset", "read_schedule", "write_dataset"]
