"""A planner's work in progress, in plain Python. Nothing here imports Streamlit.

`work` is what a planner could lose, as one immutable value, and `state` is the workspace that
holds it. `solving`, `steering`, `studies` and `morning` start its jobs; `drafting`, `editing`,
`intake` and `uploads` change it by hand; and `shelf` keeps it on disk as a `work_file`.
"""
