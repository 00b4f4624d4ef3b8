"""Planning again from a published plan: disruptions, new tables, the replan and the roll."""
