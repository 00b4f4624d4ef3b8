"""The dashboard's entry point: `streamlit run app.py`, or `hvcc` once installed.

Streamlit imports this file once to get the server, and then runs it to draw each page.
"""

import streamlit as st

if __name__ != "__main__":
    from hvcc_planner.server.setup import server_options

    app = st.App(__file__, **server_options())
else:
    from hvcc_planner.dashboard.shell.frame import run_pages

    run_pages(
        [
            st.Page("pages/data.py", title="Data", icon=":material/table:"),
            st.Page("pages/solve.py", title="Solve", icon=":material/play_circle:", default=True),
            st.Page("pages/schedule.py", title="Schedule", icon=":material/view_timeline:"),
            st.Page("pages/coverage.py", title="Coverage", icon=":material/bar_chart:"),
            st.Page("pages/reliability.py", title="Reliability", icon=":material/schedule:"),
            st.Page("pages/bottlenecks.py", title="Bottlenecks", icon=":material/traffic:"),
            st.Page("pages/tradeoffs.py", title="Trade-offs", icon=":material/balance:"),
            st.Page("pages/compare.py", title="Compare", icon=":material/compare_arrows:"),
            st.Page("pages/replan.py", title="Replan", icon=":material/alt_route:"),
            st.Page("pages/next_day.py", title="Next day", icon=":material/wb_twilight:"),
            st.Page("pages/plans.py", title="Plans", icon=":material/folder:"),
        ]
    )
