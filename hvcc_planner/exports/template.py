"""What each table is for, and the template workbook that says so."""

from hvcc_core import read_dataset
from hvcc_core.io import Page, dataset_pages, workbook_bytes
from hvcc_core.io.schema import ALL_TABLES
from hvcc_planner import resources

PURPOSES = {
    "settings": "The plan’s name, period, weights, tolerance and time zone, and the delays. "
    "The delay figures are assumptions until you put in your own.",
    "trains": "Each train, its operator, the tonnes it carries and its type.",
    "load_points": "Each mine’s loader, and the junction where it joins the line. "
    "To take only some types of train, list them under train_types, with commas.",
    "dumpers": "Where trains unload at the port.",
    "stackers": "The machines that build stockpiles.",
    "yard_routes": "Each dumper and stacker pair that reaches a stockyard row.",
    "stockpiles": "Each stockpile, its row, the ship it is for and when that ship is due.",
    "components": "The orders: tonnes wanted from a load point for a stockpile.",
    "forward_paths": "Timetable slots from the port, with the time at each junction. "
    "With clock times, a path runs on its days from plan_start to plan_end.",
    "return_paths": "Timetable slots to the port, with the time at each junction.",
    "outages": "When a train, machine, stockpile or junction cannot be used. "
    "With clock times, such as 22:00 to 06:00, it repeats on its days, or daily. "
    "To close a junction in one direction only, put forward or return under closed_to.",
    "clashes": "Pairs of stockpiles that cannot be stacked at once.",
    "fixed_trips": "Trips that every schedule must include.",
    "departed_trips": "The trips that have left, with their actual and forecast times.",
    "earlier_deliveries": "What each order received from trips that are over 35 days old.",
    "starting_trips": "What was left of the last plan. Solving starts from these.",
}


def template_workbook() -> bytes:
    """The ships sample to type over, after a sheet that explains the others."""
    example = read_dataset(resources.samples()["ships"]).with_settings(name="")
    lines = [
        (
            table if spec.required else f"{table} (optional)",
            PURPOSES[table],
            ", ".join(column.name for column in spec.columns if column.required),
        )
        for table, spec in ALL_TABLES.items()
        if not spec.carried
    ]
    lines.append(("", "The rows are a synthetic example: replace them with your own.", ""))
    lines.append(("", "The plan takes this file’s name, unless you give one under settings.", ""))
    lines.append(("", "Write times like 2027-03-01 14:35. Columns of your own are kept.", ""))
    guide = Page("read me", ("sheet", "what it holds", "columns that must be filled"), lines)
    return workbook_bytes([guide, *dataset_pages(example).values()])
