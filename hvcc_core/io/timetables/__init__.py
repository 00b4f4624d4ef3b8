"""Reading paths and outages, which may be dated or may repeat each week."""
