"""Say what has happened since the plan was published, update it, and publish the new one."""

import streamlit as st

from hvcc_planner.dashboard.morning import effects, form
from hvcc_planner.dashboard.shell.session import workspace
from hvcc_planner.dashboard.widgets.publishing import refusals_shown
from hvcc_planner.dashboard.widgets.results import offer_solve
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.workspace.jobs.morning import on_show, starting_point

space = workspace()
with refusals_shown():
    start, done = starting_point(space), on_show(space)
    is_published = start is not None and start.is_published and start.run is space.current
    if start is None:
        offer_solve(space, "how to carry it into the next morning, or repair it after an outage")
    elif done and not (
        is_published or space.work.has_entries or space.memory.get(effects.EDITING) is done
    ):
        effects.result(space, done)
    else:
        if done and is_published and not space.work.has_entries:
            said = f"**{md(done.run.name)}** is published. Its sheets are on the Schedule page."
            st.success(said, icon=":material/campaign:")
        form.draw(space, start)
