"""The dashboard's entry point: `streamlit run app.py`, or `hvcc` once installed.

Streamlit imports this file once to get the server, and then runs it to draw each page.
"""

import streamlit as st

if __name__ != "__main__":
    from hvcc_planner.server.setup import server_options

    app = st.App(__file__, **server_options())
else:
    from hvcc_planner.dashboard.shell.frame import run_pages

    def page(name: str, title: str, icon: str) -> st.Page:
        script, icon = f"pages/{name}.py", f":material/{icon}:"
        return st.Page(script, title=title, icon=icon, default=name == "solve")

    run_pages(
        {
            "": [
                page("data", "Data", "table"),
                page("solve", "Solve", "play_circle"),
                page("schedule", "Schedule", "view_timeline"),
                page("coverage", "Coverage", "bar_chart"),
                page("morning", "Morning", "wb_twilight"),
                page("plans", "Plans", "folder"),
            ],
            "Explore": [
                page("reliability", "Reliability", "schedule"),
                page("bottlenecks", "Bottlenecks", "traffic"),
                page("tradeoffs", "Trade-offs", "balance"),
            ],
        }
    )
