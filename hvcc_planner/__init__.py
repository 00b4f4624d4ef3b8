"""The command line and the dashboard. Nothing in this package is a public Python interface."""
