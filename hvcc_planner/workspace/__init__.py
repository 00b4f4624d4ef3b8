"""A planner's work in progress, in plain Python. Nothing here imports Streamlit."""
