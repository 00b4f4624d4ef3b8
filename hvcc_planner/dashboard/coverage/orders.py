"""The orders behind one ship or bar of the Coverage page, and why any is short."""

import math

import streamlit as st

from hvcc_core import Component, Schedule
from hvcc_core.analysis import Shortage, group_of, hold_up, shortages
from hvcc_planner.dashboard.widgets.text import md
from hvcc_planner.dashboard.widgets.what_ifs import fixes_panel
from hvcc_planner.figures.time_axis import when
from hvcc_planner.vocabulary import advice
from hvcc_planner.workspace.runs import Run, Subject
from hvcc_planner.workspace.state import Workspace


def show(space: Workspace, run: Run, subject: Subject) -> None:
    schedule, dataset = run.result.schedule, run.result.schedule.dataset
    orders = [
        c
        for c in dataset.components.values()
        if group_of(dataset, c.name, subject.by) == subject.name
    ]
    points = dict.fromkeys(order.load_point for order in orders)
    short = {found.component: found for point in points for found in shortages(schedule, point)}
    if subject.by == "ship":
        _ship(schedule, subject.name)
    for order in (order for order in orders if order.name in short):
        _order(schedule, order, short[order.name])
    if subject.by == "load_point":
        fixes_panel(space, run, subject.name)
    else:
        for point in dict.fromkeys(order.load_point for order in orders if order.name in short):
            st.button(
                f"What would fix {md(point)}?",
                icon=":material/build:",
                on_click=space.memory.update,
                args=({"coverage_by": "load_point", "coverage_load_point": point},),
            )
    for order in (order for order in orders if order.name not in short):
        _order(schedule, order, None)


def _ship(schedule: Schedule, name: str) -> None:
    (ship,) = (ship for ship in schedule.ships if ship.name == name)
    times = {"It is due at": ship.eta, "It is ready at": ship.ready}
    clock = schedule.dataset.clock
    said = [f"{words} **{when(clock, at)}**." for words, at in times.items() if at is not None]
    if (why := hold_up(schedule, ship)) is None:
        st.markdown(" ".join(said))
    else:
        notice = st.warning if ship.waiting_days or ship.state == "short" else st.info
        notice(" ".join([*said[:1], md(why)]), icon=":material/directions_boat:")


def _order(schedule: Schedule, order: Component, shortage: Shortage | None) -> None:
    dataset = schedule.dataset
    ship = dataset.stockpiles[order.stockpile].ship
    facts = [
        f"{order.load_point} to {order.stockpile}" + (f" for {ship}" if ship else ""),
        order.operator or "any operator",
    ]
    left = dataset.to_plan(order)
    if left != order.tonnes:
        facts.append(f"{order.tonnes:,.0f} t in all, with what has been delivered")
    if left and (tolerance := dataset.tolerance(order)):
        facts.append(f"give or take {tolerance:,.0f} t")
    if order.priority_factor != 1:
        facts.append(f"priority {order.priority_factor:g}")
    for words, time in (("load from", order.load_from), ("needed by", order.dump_by)):
        facts += [] if time is None else [f"{words} {when(dataset.clock, time)}"]
    railed = math.fsum(trip.tonnes for trip in schedule.trips if trip.component == order.name)
    with st.container(border=True, gap="xsmall"):
        st.progress(
            railed / left if shortage else 1.0,
            f"**{md(order.name)}**: {railed:,.0f} t of {left:,.0f} t "
            f":gray[· {md(' · '.join(facts))}]",
        )
        if shortage:
            why, action = advice(shortage)
            st.markdown(
                f":orange-badge[{shortage.short_tonnes:,.0f} t short] {md(why)} **{action}**"
            )
            if why != shortage.detail:
                st.expander("Details").markdown(md(shortage.detail))
