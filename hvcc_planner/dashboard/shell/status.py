"""What every page says about the workspace: a line of badges, and any notices."""

from contextlib import AbstractContextManager
from functools import partial

import streamlit as st

from hvcc_core.solver import warm_up_percent
from hvcc_planner.dashboard.widgets.ordered_twice import twice_notice
from hvcc_planner.dashboard.widgets.progress import POLL_SECONDS, job_status
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.figures.style import shorten
from hvcc_planner.workspace.background import Job
from hvcc_planner.workspace.jobs.compiling import is_compiling
from hvcc_planner.workspace.jobs.tuning import CURVES
from hvcc_planner.workspace.state import Question, Workspace

# Only a tab that polls redraws as soon as it reconnects. Any other would wait for the next click,
# which a new session cannot act on because it has yet to meet the button.
_SELDOM_SECONDS = 3600
_NAME_LETTERS = 44  # the most that a badge shows of a dataset's or a plan's name


def line(space: Workspace) -> None:
    # The curves are never waited for, and their end must not redraw a page that has none.
    jobs = [job for job in space.active_jobs if job is not space.jobs.get(CURVES)]
    poll = POLL_SECONDS if jobs or is_compiling() else _SELDOM_SECONDS
    st.fragment(_status_line, run_every=poll)(space, jobs)


def _status_line(space: Workspace, jobs: list[Job]) -> None:
    if not all(job.active for job in jobs):
        st.rerun()
    parts = [_name_badge("database", space.dataset.settings.name or "Unnamed")]
    if space.current:
        parts.append(_name_badge("event_note", space.current.name))
        if not space.current.is_kept:
            parts.append(_badge("orange", "save", "Not kept"))
    if departed := space.dataset.departed:
        parts.append(_badge("gray", "train", f"{count(len(departed), 'trip')} departed"))
    if pins := space.dataset.pins:
        parts.append(_badge("gray", "keep", count(len(pins), "pin")))
    if space.work.editing.pending:
        parts.append(_badge("orange", "edit_off", "Edits not applied"))
    if space.draft:
        parts.append(_badge("orange", "edit", "Unsaved draft"))
    if space.work.has_entries:
        parts.append(_badge("orange", "warning", "News waiting on the Morning page"))
    if is_compiling():
        done = f": {percent}%" if (percent := warm_up_percent()) else ""
        parts.append(_badge("orange", "build", f"Preparing the solver, the first time only{done}"))
    parts += [f":blue-badge[:material/autorenew: {job_status(job)}]" for job in jobs]
    st.markdown(" ".join(parts), text_alignment="right", width="stretch")


def undo_buttons(space: Workspace) -> None:
    history = space.history
    for label, steps, act in (
        ("Undo", history.back, space.undo),
        ("Redo", history.forward, space.redo),
    ):
        st.button(
            label,
            key=label.lower(),
            type="tertiary",
            icon=f":material/{label.lower()}:",
            help=f"{label} {md(steps[-1].what)}" if steps else None,
            disabled=not steps,
            on_click=act,
        )


def _badge(colour: str, icon: str, text: str) -> str:
    return f":{colour}-badge[:material/{icon}: {md(text)}]"


def _name_badge(icon: str, name: str) -> str:
    return _badge("gray", icon, shorten(name, _NAME_LETTERS))


def notices(space: Workspace) -> None:
    """Show what the planner must know or decide, whichever page they are on."""
    _failed_saves(space)
    twice_notice(space)
    for number, run in enumerate(space.set_aside):
        with _row():
            st.info(
                f"**{md(run.name)}** was ready only after you had moved on, so it has not "
                "replaced your work.",
                icon=":material/update:",
            )
            st.button("Open it", key=f"open_aside_{number}", on_click=space.open, args=(run,))
            st.button("Dismiss", key=f"dismiss_{number}", on_click=space.dismiss, args=(run,))
    if space.notice:
        with _row():
            st.warning(md(space.notice), icon=":material/warning:")
            st.button("Dismiss", key="dismiss", on_click=setattr, args=(space, "notice", None))
    if space.question:
        dialog = st.dialog("Replace unsaved work?", on_dismiss=partial(space.answer, False))
        dialog(_ask)(space, space.question)


def _row() -> AbstractContextManager[object]:
    return st.container(horizontal=True, vertical_alignment="center")


def _failed_saves(space: Workspace) -> None:
    messages = []
    if unsaved := space.unsaved_runs:
        last = unsaved[-1]
        others = f"and {count(len(unsaved) - 1, 'other plan')} are" if unsaved[1:] else "is"
        messages.append(
            f"**{md(last.name)} {others} not saved.** {md(last.save_error)}. "
            "You can still download the current plan from the Schedule page."
        )
    if space.keep_error:
        messages.append(f"**Your edits would not survive a restart.** {md(space.keep_error)}.")
    if messages:
        with _row():
            st.warning("  \n".join(messages), icon=":material/save:")
            st.button("Save again", on_click=space.save_again)


def _ask(space: Workspace, question: Question) -> None:
    lines = [f"{md(question.action)} replaces:", *(f"- {md(lost)}" for lost in question.lost)]
    st.markdown("\n".join(lines))
    with _row():
        keep, go_on = st.button("Keep my work", type="primary"), st.button("Replace it")
    if keep or go_on:
        space.answer(go_on)
        st.rerun()
