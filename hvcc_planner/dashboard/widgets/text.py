"""Keeps users' text from being read as Markdown."""

import re
import string

_ESCAPES = str.maketrans({mark: "\\" + mark for mark in string.punctuation})
# Streamlit rewrites emoji codes, icons, addresses and arrows after the Markdown is parsed, when
# backslashes are gone. An invisible word joiner inside them leaves nothing to match.
_REWRITTEN = re.compile(r":(?!\d\d:)(?=[\w+-]+:|[A-Za-z/])|@|www(?=\.)|[<>~-](?=[-=>])", re.I)


def md(text: object) -> str:
    """A user's text for any Streamlit label, caption, help or message, all of which are Markdown.

    Table cells and the options of select boxes are plain text already.
    """
    one_line = " ".join(str(text).split())
    return _REWRITTEN.sub("\\g<0>\u2060", one_line).translate(_ESCAPES)


def count(number: int, noun: str) -> str:
    """A number with its noun, such as `1 trip` or `2 trips`."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
