"""A planner's work in progress, in plain Python. Nothing here imports Streamlit.

`work` holds everything that a planner could lose, as one immutable value, and `state` is the
workspace that holds it. `editing` brings tables into the work, `drafting` changes its schedule by
hand, `jobs` start what runs in the `background`, and `keeping` stores it between visits.
"""
