"""The frame and the look of the HTML files, on screen and on paper."""

import re
from datetime import datetime
from html import escape

import pandas as pd

from hvcc_planner.figures import style

FONT = "system-ui, sans-serif"
_STYLE = f"""
body {{ font: 14px/1.45 {FONT}; color: #23262d; background: white; max-width: 1280px;
        margin: 2em auto; padding: 0 1.5em; }}
h2 {{ margin-top: 2em; border-bottom: 2px solid {style.BLUE}; break-after: avoid; }}
h3 {{ margin-bottom: 0; break-after: avoid; }}
nav a {{ color: {style.BLUE}; margin-right: 1.2em; }}
.cards {{ display: grid; grid-template-columns: repeat(6, 1fr); gap: 1em; margin: 1.5em 0; }}
.cards b {{ display: block; font-size: 1.6em; font-weight: 500; }}
.pair {{ display: grid; grid-template-columns: 1fr 1fr; gap: 2em; }}
.pair > * {{ min-width: 0; }}
.wide {{ overflow-x: auto; }}
figure {{ margin: 0; break-inside: avoid; }}
.paper {{ width: 100%; table-layout: fixed; border-collapse: collapse; }}
.paper > * > tr > td {{ padding: 0; }}
.paper > thead td {{ text-align: right; font-size: 11px; padding-bottom: 4px; }}
.wide {{ margin-top: 1em; }}
.wide table {{ border-collapse: collapse; font-size: 12px; }}
.wide :is(th, td) {{ text-align: left; padding: 3px 7px; border-bottom: 1px solid {style.FAINT}; }}
.trips td, .changes td:not(:last-child) {{ white-space: nowrap; }}
.changes s {{ color: #6b7078; }}
.wide tr {{ break-inside: avoid; }}
@page {{ size: A4 landscape; margin: 12mm; }}
@media print {{
  body {{ margin: 0; padding: 0; }} nav {{ display: none; }} h1 {{ margin: 0; font-size: 1.5em; }}
  .wide {{ overflow: visible; }} .wide table {{ font-size: 9px; }}
  .wide :is(th, td) {{ padding: 2px 4px; }}
}}
"""


def issued(name: str) -> str:
    """What heads every printed page, so that nobody works from an old sheet."""
    now = datetime.now()
    return f"{name}. Issued {now:%a} {now.day} {now:%b %Y at %H:%M}"


def document(title: str, note: str, body: str, script: str = "") -> str:
    """A whole HTML file.

    `title` and `note` are plain text. The body is in a table, whose head every page repeats.
    """
    return (
        f'<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{_STYLE}</style><script>{script}</script></head><body>"
        f'<table class="paper"><thead><tr><td>{escape(issued(title))}</td></tr></thead><tr><td>'
        f"<h1>{escape(title)}</h1><p>{escape(note)}</p>{body}</td></tr></table></body></html>"
    )


def html_table(table: pd.DataFrame, kind: str = "") -> str:
    """A table as HTML.

    The `kind` "trips" keeps each row on one line, and "changes" keeps each value on one.
    """
    cells = table.to_html(index=False, border=0, float_format="{:,.12g}".format)
    if kind == "changes":
        cells = re.sub("<td>([^<]*) → ", r"<td><s>\1</s><br>", cells)
        cells = cells.replace("<td>Cancelled</td>", "<td><b>Cancelled</b></td>")
    return f'<div class="wide {kind}">{cells}</div>'
