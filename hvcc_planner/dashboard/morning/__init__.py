"""The Morning page: say what has happened, update the published plan, and publish it."""
