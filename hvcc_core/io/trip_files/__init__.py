"""Reading the files that have a row for each trip: schedules, logs of actuals and delays."""
