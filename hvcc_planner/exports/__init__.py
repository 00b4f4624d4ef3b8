"""The files that a planner takes away: results, workbook, report and template."""
