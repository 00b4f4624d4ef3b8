"""A planner's work in progress, in plain Python. Nothing here imports Streamlit.

`work` is what a planner could lose, as one immutable value, and `state` is the workspace that
holds it. `solving`, `studies` and `replanning` start its jobs, and `drafting`, `editing` and
`uploads` change it by hand.
"""
