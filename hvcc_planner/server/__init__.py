"""The web server around the dashboard: where it listens, and who may use it."""
