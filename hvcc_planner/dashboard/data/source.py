"""The side of the Data page: where the dataset comes from, and what was found in it."""

from dataclasses import replace
from functools import partial

import streamlit as st

from hvcc_core import Dataset
from hvcc_core.io import DATE_ORDERS, TEXT_SUFFIXES, WORKBOOK_SUFFIXES, dataset_workbook
from hvcc_core.io.schema import data_warnings, size_limits, to_tables
from hvcc_planner.dashboard.shell.session import sample
from hvcc_planner.dashboard.widgets.problem_list import show_problems, show_warnings
from hvcc_planner.dashboard.widgets.results import recommended_notice
from hvcc_planner.dashboard.widgets.text import count, md
from hvcc_planner.exports.template import template_workbook
from hvcc_planner.resources import SAMPLES
from hvcc_planner.vocabulary import DATE_ORDER_LABELS
from hvcc_planner.workspace.editing.uploads import Upload
from hvcc_planner.workspace.state import Workspace


def facts(dataset: Dataset) -> None:
    ports = [
        path.port for path in (*dataset.forward_paths.values(), *dataset.return_paths.values())
    ]
    ends = (min(ports), max(ports)) if ports else ()
    days = dict.fromkeys(f"{dataset.clock.local(minute):%d %b %Y}".lstrip("0") for minute in ends)
    st.metric("Demand", f"{dataset.demand:,.0f} t")
    st.caption(
        f"{count(len(dataset.components), 'order')}, {count(len(dataset.trains), 'train')}, "
        f"{len(dataset.forward_paths):,} paths out and {len(dataset.return_paths):,} back. "
        f"Timetable: {' to '.join(days) or 'empty'}."
    )


def controls(space: Workspace) -> None:
    # A new key empties the box, so that a mended file does not join the one that it replaces.
    key = f"upload_{st.session_state.setdefault('uploads', 0)}"
    st.file_uploader(
        "Upload a workbook, a zip, or several CSV files at once",
        type=[*WORKBOOK_SUFFIXES, ".zip", *TEXT_SUFFIXES],
        accept_multiple_files=True,
        max_upload_size=size_limits.FILE_BYTES // 10**6,
        key=key,
        on_change=_take_files,
        args=(space, key),
    )
    with st.container(gap=None):
        st.markdown(":small[Or load a synthetic sample]")
        for name, shows in SAMPLES.items():
            st.button(
                f":blue[**{name}:** {shows}]",
                key=f"sample_{name}",
                type="tertiary",
                on_click=lambda name=name: space.load(sample(name)),
            )
    with st.container(horizontal=True):
        for label, make, name in (
            ("Download this dataset", partial(dataset_workbook, space.dataset), "dataset.xlsx"),
            ("Template workbook", template_workbook, "template.xlsx"),
        ):
            st.download_button(label, make, name, on_click="ignore", icon=":material/download:")


def findings(space: Workspace) -> None:
    """Show why the last upload was refused, or else the warnings about the dataset in use."""
    upload = space.upload
    if upload and upload.reading.dataset is None:
        _refusal(space, upload)
    elif upload and upload.reading.dataset is space.dataset:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.success(f"Loaded {_files(upload)}.", icon=":material/check_circle:")
            st.page_link("pages/solve.py", label="Next: solve it", icon=":material/play_circle:")
        recommended_notice(space)
        show_warnings(upload.reading.warnings)
        if upload.reading.date_order_unconfirmed:
            _order_buttons(space, upload)
    elif not space.work.editing.warnings:
        show_warnings(data_warnings(space.dataset, to_tables(space.dataset)))


def take_upload(space: Workspace, upload: Upload) -> None:
    """Work on the upload's dataset, or change nothing if it has none."""
    if upload.reading.dataset:
        space.load(upload.reading.dataset, upload)
    else:
        space.upload = upload


def _refusal(space: Workspace, upload: Upload) -> None:
    headline = f"Could not load {_files(upload)}. Your dataset and schedule are unchanged."
    show_problems(headline, upload.reading.problems)
    show_warnings(upload.reading.warnings)
    with st.container(horizontal=True, vertical_alignment="center"):
        if upload.reading.date_order_unconfirmed:
            _order_buttons(space, upload)
        if upload.is_partial:
            st.button(
                "Take the other tables from the current dataset",
                type="primary",
                on_click=lambda: take_upload(space, replace(upload, rest=space.dataset)),
            )
            st.caption("or upload the missing files too", width="content")
        st.button("Dismiss", on_click=setattr, args=(space, "upload", None))


def _order_buttons(space: Workspace, upload: Upload) -> None:
    with st.container(horizontal=True, width="content"):
        for order in DATE_ORDERS:
            decided = replace(upload, date_order=order)
            st.button(DATE_ORDER_LABELS[order], on_click=take_upload, args=(space, decided))


def _take_files(space: Workspace, key: str) -> None:
    files = {}
    for position, file in enumerate(st.session_state[key]):
        # Two files of one name both count, so that the reader can ask which to keep.
        files[f"{position}/{file.name}" if file.name in files else file.name] = file.getvalue()
    st.session_state["uploads"] += 1
    if files:
        earlier = space.upload
        refused = earlier if earlier and earlier.reading.dataset is None else None
        take_upload(space, Upload(files).after(refused) if refused else Upload(files))


def _files(upload: Upload) -> str:
    names = list(upload.files)
    return md(", ".join(names)) if len(names) <= 3 else count(len(names), "file")
