"""Where the dashboard's scripts and the samples are, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parent
APP = ROOT / "app.py"

# What each sample shows.
SAMPLES = {
    "ships": "a weekly timetable, and ships that are due",
    "small": "six trains, solved exactly",
    "a": "31 trains, too few for the orders",
    "b": "more paths, and equipment first",
    "c": "other outages, and train sizes first",
}


def samples() -> dict[str, Path]:
    return {name: ROOT / "sample_data" / name for name in SAMPLES}
