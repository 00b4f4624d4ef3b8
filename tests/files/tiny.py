"""A tiny dataset as the text of its files, to be mistreated one table at a time."""

import csv
import io
import math
from pathlib import Path

import openpyxl

from hvcc_core import Progress, Result, Roundtrip, Schedule, read_dataset
from hvcc_core.io.reader import examine
from hvcc_core.result import Price

ROOT = Path(__file__).parents[2]
TINY = {
    "settings": "setting,value\nname,Tiny\nmax_idle_min,120\n",
    "trains": "train,operator,tonnes,available_from\nT1,PN,8500,2027-03-01 00:00\nT2,AZ,7200,\n",
    "load_points": (
        "load_point,junction,load_rate_tph,minutes_in\nMount Arthur,Drayton,4250,30\n"
        "Bulga,Whittingham,3600,\n"
    ),
    "dumpers": "dumper,dump_rate_tph\nD1,8500\nD2,7200\n",
    "stackers": "stacker\nS1\nS2\n",
    "yard_routes": "row,dumper,stacker\nA,D1,S1\nB,D2,S2\n",
    "stockpiles": "stockpile,row,preferred_dumper\nP1,A,D1\nP2,B,\n",
    "components": (
        "component,load_point,stockpile,tonnes,operator\nC1,Mount Arthur,P1,17000,PN\n"
        "C2,Bulga,P2,7200,\n"
    ),
    "forward_paths": (
        "path,port,Whittingham,Drayton\n"
        "F1,2027-03-01 22:30,2027-03-01 23:45,2027-03-02 01:30\n"
        "F2,2027-03-02 00:00,2027-03-02 01:15,\n"
    ),
    "return_paths": (
        "path,Drayton,Whittingham,port\n"
        "R1,2027-03-02 04:30,2027-03-02 06:00,2027-03-02 07:30\n"
        "R2,,2027-03-02 03:30,2027-03-02 05:00\n"
    ),
}
FIRST = Roundtrip("C1", "T1", "F1", "R1", "D1", "S1")
SECOND = Roundtrip("C2", "T2", "F2", "R2", "D2", "S2")
TRIP_HEADINGS = ",".join(Roundtrip._fields)


def files(**tables):
    """The tiny dataset with these tables instead: text, bytes, or None to leave one out."""
    return {
        f"{table}.csv": text.encode() if isinstance(text, str) else text
        for table, text in (TINY | tables).items()
        if text is not None
    }


def read(overrides=None, **tables):
    return read_dataset(files(**tables), settings=overrides)


def problems(overrides=None, **tables):
    reading = examine(files(**tables), overrides)
    assert reading.dataset is None
    return [str(problem) for problem in reading.problems]


def warnings(overrides=None, **tables):
    reading = examine(files(**tables), overrides)
    assert reading.problems == []
    return [str(warning) for warning in reading.warnings]


def swapped(table, old, new):
    assert old in TINY[table]
    return {table: TINY[table].replace(old, new)}


def trips_csv(*trips):
    return "\n".join([TRIP_HEADINGS, *map(",".join, trips)]) + "\n"


def write_folder(folder, **tables):
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files(**tables).items():
        (folder / name).write_bytes(content)
    return folder


def workbook():
    """The tiny dataset as text cells in another library's workbook."""
    book = openpyxl.Workbook()
    for table, text in TINY.items():
        sheet = book.create_sheet(table)
        for row in csv.reader(io.StringIO(text)):
            sheet.append([cell or None for cell in row])
    return book


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return {"plan.xlsx": out.getvalue()}


def result(**tables):
    """Both trips as a finished run, with something in every field."""
    dataset = read(**tables)
    schedule = Schedule.of(dataset, [FIRST, SECOND])
    return Result(
        schedule=schedule,
        bound=3.5,
        status="stopped",
        method="auto",
        seed=7,
        seconds=1.25,
        roundtrips=3,
        history=(Progress(0.0, 0.0, math.inf), Progress(1.25, schedule.objective, 3.5)),
        prices=(Price("dumper", "D1", schedule.trips[0].dump, 0.125),),
    )
