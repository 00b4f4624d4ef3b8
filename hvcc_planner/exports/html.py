"""The frame and the look of the HTML files, on screen and on paper."""

from html import escape

import pandas as pd

from hvcc_planner.figures import style

FONT = "system-ui, sans-serif"
_STYLE = f"""
body {{ font: 14px/1.45 {FONT}; color: #23262d; background: white; max-width: 1280px;
        margin: 2em auto; padding: 0 1.5em; }}
h2 {{ margin-top: 2em; border-bottom: 2px solid {style.BLUE}; }}
h3 {{ margin-bottom: 0; break-after: avoid; }}
nav a {{ color: {style.BLUE}; margin-right: 1.2em; }}
.cards {{ display: grid; grid-template-columns: repeat(6, 1fr); gap: 1em; margin: 1.5em 0; }}
.cards b {{ display: block; font-size: 1.6em; font-weight: 500; }}
.pair {{ display: grid; grid-template-columns: 1fr 1fr; gap: 2em; }}
.pair > * {{ min-width: 0; }}
.wide {{ overflow-x: auto; }}
figure {{ margin: 0; break-inside: avoid; }}
table {{ border-collapse: collapse; font-size: 12px; }}
th, td {{ text-align: left; padding: 3px 7px; border-bottom: 1px solid {style.FAINT}; }}
.wide {{ margin-top: 1em; }}
#trips td, body > .wide td:not(:last-child) {{ white-space: nowrap; }}
tr {{ break-inside: avoid; }}
@page {{ size: A4 landscape; margin: 12mm; }}
@media print {{ body {{ margin: 0; padding: 0; }}
               table {{ font-size: 9px; }} nav {{ display: none; }} }}
"""


def document(title: str, note: str, body: str, script: str = "") -> str:
    """`title` and `note` are plain text."""
    return (
        f'<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>{escape(title)}</title>'
        f"<style>{_STYLE}</style><script>{script}</script></head><body>"
        f"<h1>{escape(title)}</h1><p>{escape(note)}</p>{body}</body></html>"
    )


def html_table(table: pd.DataFrame) -> str:
    cells = table.to_html(index=False, border=0, float_format="{:,.12g}".format)
    return f'<div class="wide">{cells}</div>'
