"""Trips with their times and values, the schedules that they make, and the check of both."""
