"""The Plans page's list, and what can be done with the plans chosen in it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import pandas as pd
import streamlit as st

from hvcc_core.io.schema import size_limits
from hvcc_planner.dashboard.shell.session import remembered
from hvcc_planner.dashboard.widgets.dialogs import close_dialog, dialog_button
from hvcc_planner.dashboard.widgets.publishing import refusals_shown
from hvcc_planner.dashboard.widgets.tables import show_table
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.store import SUFFIX, PlanEntry, PlanStore, StoreError
from hvcc_planner.workspace.publishing import open_plan, publish
from hvcc_planner.workspace.state import Workspace

_NOTICE = "plans.notice"
_MOST_NAMED = 10


def import_control(store: PlanStore) -> None:
    key = f"import_{st.session_state.setdefault('imports', 0)}"
    st.file_uploader(
        "Import plans exported here or on another computer",
        type=SUFFIX,
        accept_multiple_files=True,
        max_upload_size=size_limits.FILE_BYTES // 10**6,
        key=key,
        on_change=_import,
        args=(store, key),
    )


def tick(plan_ids: Iterable[int | None]) -> None:
    """Have these plans ticked when the list is next opened."""
    st.session_state["plans.ticked"] = list(plan_ids)


def notices() -> None:
    """Show what came of the last action."""
    with st.container():
        for went_well, text in st.session_state.pop(_NOTICE, []):
            (st.success if went_well else st.error)(f"{md(text)}.")


def choose(space: Workspace, plans: Sequence[PlanEntry]) -> list[PlanEntry]:
    """List the plans and return the ticked ones."""
    current = space.current.plan_id if space.current else None
    studies = st.toggle("Show what-ifs and sweep points", **remembered("show_studies", True))
    published = max(plans, key=lambda plan: plan.published or 0)
    grouped = [
        (plan, depth) for plan, depth in _grouped(plans) if studies or not depth or plan.published
    ]
    plans = [plan for plan, _ in grouped]

    def state(plan: PlanEntry) -> str:
        facts = {
            "published": plan is published and plan.published,
            "open now": plan.id == current,
            "stopped": plan.status == "stopped",
        }
        return ", ".join(fact for fact, holds in facts.items() if holds)

    table = pd.DataFrame(
        {
            "Name": "\u2003" * (depth - 1) + "↳ " * bool(depth) + plan.name,
            "State": state(plan),
            "Made with": plan.note or "",
            "Saved": f"{plan.saved_at.astimezone():%Y-%m-%d %H:%M:%S}",
            "Dataset": plan.dataset,
            "Trips": plan.trips,
            "Tonnes": plan.tonnes,
            "Share of demand": 100 * plan.tonnes / plan.demand if plan.demand else 100.0,
        }
        for plan, depth in grouped
    )
    ids = tuple(plan.id for plan in plans)
    ticked = st.session_state.get("plans.ticked", ())
    event = show_table(
        table,
        # Ticks are positions, so a list that another window has changed needs another key.
        key=f"plans_{hash(ids):x}",
        height=min(38 + 35 * len(plans), 283),
        on_select="rerun",
        selection_mode="multi-row",
        selection_default={"selection": {"rows": [i for i, n in enumerate(ids) if n in ticked]}},
        column_config={
            "Tonnes": st.column_config.NumberColumn(format="%,.0f t"),
            "Share of demand": st.column_config.NumberColumn(format="%.1f %%"),
        },
    )
    chosen = [plans[row] for row in event["selection"]["rows"]]
    tick(plan.id for plan in chosen)
    return chosen


def _grouped(plans: Sequence[PlanEntry]) -> Iterator[tuple[PlanEntry, int]]:
    """Each plan and its depth, with its what-ifs and sweep points after it."""
    ids, children = {plan.id for plan in plans}, defaultdict(list)
    for plan in plans:
        is_study = plan.relation in ("what_if", "sweep") and plan.parent in ids
        children[plan.parent if is_study else None].append(plan)

    def family(parent: int | None, depth: int) -> Iterator[tuple[PlanEntry, int]]:
        for plan in reversed(children[parent]) if depth else children[parent]:
            yield plan, depth
            yield from family(plan.id, depth + 1)

    return family(None, 0)


def actions(space: Workspace, store: PlanStore, chosen: Sequence[PlanEntry]) -> None:
    one = len(chosen) == 1
    with st.container(horizontal=True, vertical_alignment="center"):
        opening = st.button("Open", type="primary", icon=":material/folder_open:", disabled=not one)
        rename, delete = partial(_rename, space, store), partial(_delete, space, store)
        dialog_button(
            "Rename", "Rename the plan", rename, *chosen, icon=":material/edit:", disabled=not one
        )
        publishing = st.button("Publish", icon=":material/campaign:", disabled=not one)
        exporting = st.container(width="content")
        dialog_button(
            "Delete",
            "Delete for good?",
            delete,
            chosen,
            icon=":material/delete:",
            disabled=not chosen,
        )
        st.caption("Tick a plan on the left, or several to compare or delete them.")
    with refusals_shown():
        content = store.export(chosen[0].id) if one else b""
        name = re.sub(r"[^\w-]+", "-", chosen[0].name).strip("-")[:80] if one else ""
        exporting.download_button(
            "Export",
            content,
            f"{name or 'plan'}{SUFFIX}",
            on_click="ignore",
            icon=":material/download:",
            disabled=not one,
        )
        if opening and one:
            open_plan(space, chosen[0].id)
            st.switch_page("pages/schedule.py")
        if publishing and one:
            publish(space, chosen[0].id)
            st.rerun()


def _rename(space: Workspace, store: PlanStore, plan: PlanEntry) -> None:
    with st.form("rename", border=False):
        name = st.text_input("Name", plan.name, max_chars=200).strip()
        if st.form_submit_button("Save name", type="primary"):
            with refusals_shown():
                store.rename(plan.id, name)
                space.plan_renamed(plan.id, name)
                close_dialog()


def _delete(space: Workspace, store: PlanStore, plans: Sequence[PlanEntry]) -> None:
    lines = [f"- {md(plan.name)}" for plan in plans[:_MOST_NAMED]]
    if len(plans) > _MOST_NAMED:
        lines.append(f"- and {len(plans) - _MOST_NAMED} more")
    st.markdown("\n".join([*lines, "", "This cannot be undone. Export a plan to keep a copy."]))
    with st.container(horizontal=True):
        confirmed = st.button(f"Delete {count(len(plans), 'plan')}", type="primary")
        if st.button("Cancel"):
            close_dialog()
    if confirmed:
        ids = [plan.id for plan in plans]
        with refusals_shown():
            store.delete(*ids)
            space.plans_deleted(ids)
            _notify(True, f"Deleted {count(len(plans), 'plan')}")
            close_dialog()


def _import(store: PlanStore, key: str) -> None:
    for file in st.session_state[key]:
        try:
            tick([store.import_plan(file.getvalue(), file.name)])
            _notify(True, f"Imported {file.name}")
        except StoreError as why:
            _notify(False, str(why))
    st.session_state["imports"] += 1


def _notify(went_well: bool, text: str) -> None:
    st.session_state.setdefault(_NOTICE, []).append((went_well, text))
