"""The solver's vocabulary in a planner's words."""

from typing import NamedTuple

import pandas as pd

from hvcc_core import Dataset, Dumper, LoadPoint, Result, Schedule, Settings, Weights
from hvcc_core.analysis import UNITS, Ship, Shortage, listed, weigh
from hvcc_core.simulation import outlook
from hvcc_core.solver import Method, Status


class Words(NamedTuple):
    label: str
    meaning: str


WEIGHTS = {
    "ships": Words(
        "Have ships ready on time",
        "1 is recommended. It finishes cargoes by their ETAs, rails today what need not wait, and "
        "leaves no remainder that trains cannot fill.",
    ),
    "throughput": Words("Move more coal", "Points for a full load of the largest train."),
    "equipment": Words("Use preferred equipment", "Points for the preferred dumper and stacker."),
    "idle": Words("Avoid idle trains", "Points lost per day that a loaded train waits."),
    "train_size": Words("Match train to order", "Points when whole trainloads fill the order."),
    "urgency": Words("Serve early ships first", "Extra points for a load for the first ship due."),
    "reliability": Words("Allow for delays", "1 is recommended. More buys punctuality with coal."),
    "coverage": Words(
        "Meet the floors", "Points lost for a missed floor, and per trainload short."
    ),
}
FLOOR = Words("Floor for every load point", "The least share of its orders that each should get.")
IDLE_LIMIT = Words("Idle limit", "The longest a loaded train may wait at the mine.")

DELAY_SETTINGS = {
    "delay_running_percent": "Time lost on a run, on average (%)",
    "delay_spread_percent": "Variation in loading and dumping times (%)",
    "delay_stoppage_percent": "Chance of a stoppage in loading or dumping (%)",
    "delay_stoppage_min": "Length of a stoppage, on average (min)",
    "delay_cancel_percent": "Chance that a trip is called off (%)",
}

RECOMMENDED = Weights(reliability=1.0, ships=1.0)
"""It serves the ships and allows for delays."""

# A to E are the weights of the paper's Tables 2 and 7, which give B and C the same ones.
PRESETS = {
    "Recommended": RECOMMENDED,
    "A: balanced": Weights(),
    "B: favour equipment": Weights(throughput=0.4),
    "C: favour equipment": Weights(throughput=0.4),
    "D: most coal": Weights(throughput=5.0),
    "E: ignore idle time": Weights(idle=0.0),
}
COMPARED_PRESETS = tuple(PRESETS)[-3:]
"""Those that the paper's Table 8 sets side by side."""

METHODS: dict[Method, Words] = {
    "auto": Words("Fast (recommended)", "A good schedule in seconds. Large datasets need longer."),
    "paper": Words("As published", "The paper’s method, for comparison. Slower and weaker."),
    "exact": Words("Exact", "Proves the best schedule, but only for small datasets."),
}

_ENDINGS: dict[Status, str] = {
    "optimal": "Proven best",
    "stable": "No further change is worth its disruption",
    "gap_limit": "Close enough to the best possible",
    "time_limit": "Reached the time limit",
    "iteration_limit": "Reached the iteration limit",
    "stopped": "Stopped",
}


_ACTIONS = {
    "no_train": "Change the order’s operator, or the load point’s size limits or train types.",
    "no_route": "Add a yard route, or move the stockpile.",
    "no_path": "Add a path, or raise the idle limit.",
    "window": "Widen its time window.",
    "outage": "Shorten or move the outage.",
    "remainder": "Round the order to whole trainloads.",
    "contention": "Raise its priority, or see what would fix it.",
    "left_out": "Raise its priority, or solve for longer.",
}
_MOST_SHIPS = 8


class Headline(NamedTuple):
    label: str
    value: str
    meaning: str


def heading(name: str) -> str:
    """A column's name as a heading: `load_point` becomes `Load point`."""
    return name.replace("_", " ").capitalize()


def duration(days: float) -> str:
    """A length of time in words, such as `40 min`, `14 h` or `2.3 days`."""
    minutes = round(days * 24 * 60)
    if minutes < 90:
        return f"{minutes} min"
    return f"{minutes / 60:.0f} h" if days < 2 else f"{days:.1f} days"


def ship_verdict(ship: Ship) -> str:
    """How a ship fares, in a few words to follow its name."""
    short, wait = weigh(round(sum(ship.short_tonnes.values()))), duration(ship.waiting_days)
    if ship.state == "incomplete":
        return f"waits over {wait}, {short} to come" if ship.waiting_days else f"{short} to come"
    if ship.state == "short":
        return f"waits {wait}, {short} short" if ship.waiting_days else f"{short} short"
    return f"waits {wait}" if ship.waiting_days else "ready" if ship.eta is None else "on time"


def ships_summary(schedule: Schedule) -> list[str]:
    """Sentences on the ships, the headline first. There are none if no order names a ship."""
    ships = schedule.ships
    if not ships:
        return []
    on_time = sum(ship.state == "on_time" for ship in ships)
    of_all = f"{on_time} of {len(ships)} ship{'s' * (len(ships) > 1)}"
    waiting = sorted((s for s in ships if s.waiting_days), key=lambda ship: -ship.waiting_days)
    waits = [
        f"{s.name} ({'over ' * (s.state == 'incomplete')}{duration(s.waiting_days)})"
        for s in waiting
    ]
    incomplete, short = (
        [ship.name for ship in ships if ship.state == state] for state in ("incomplete", "short")
    )
    groups = {
        f"Waiting for coal, {schedule.ship_days:.1f} ship-days in all": waits,
        "Still incomplete when the plan ends": incomplete,
        "Short by a remainder that no train fits": short,
    }
    said = [
        f"{what}: {listed(names, most=_MOST_SHIPS)}." for what, names in groups.items() if names
    ]
    nobody = "" if waiting else ", and none waits for coal in this plan"
    return [f"{of_all} {'is' if on_time == 1 else 'are'} ready on time{nobody}.", *said]


def expectation(schedule: Schedule) -> str:
    """What a valid schedule is likely to deliver, to follow its planned tonnes."""
    played = outlook(schedule)
    tonnes, delays = (
        UNITS["expected_tonnes"].text(played.delivered_tonnes),
        delays_in_words(schedule.dataset),
    )
    return f"{tonnes} expected and {played.on_time_percent:.0f}% of trains on time, with {delays}"


def delays_in_words(dataset: Dataset) -> str:
    """Whether the delay settings are still the product's own assumptions."""
    is_assumed = all(getattr(dataset.settings, n) == getattr(Settings, n) for n in DELAY_SETTINGS)
    return "assumed delays" if is_assumed else "this dataset’s own delay settings"


def simulation_note(dataset: Dataset) -> str:
    return f"Expected tonnes and punctuality are simulated, with {delays_in_words(dataset)}."


def more_or_less(tonnes: float) -> str:
    return (
        f"{abs(tonnes):,.0f} t {'more' if tonnes > 0 else 'less'}" if round(tonnes) else "the same"
    )


def advice(shortage: Shortage) -> tuple[str, str]:
    """Why an order is short, in one sentence with no path or trip names, and what to do."""
    why = shortage.detail.partition(". ")[0].removesuffix(".") + "."
    if shortage.cause != "contention":
        return why, _ACTIONS[shortage.cause]
    if shortage.lacking:
        why = f"Other trips have taken what it needs: {listed(shortage.lacking[:2])}."
        return why, _ACTIONS[shortage.cause]
    return "There is room for another trip, but the solver left it out.", _ACTIONS["left_out"]


def assumptions(dataset: Dataset) -> str:
    """The delay settings, as sentences."""
    given, called_off = dataset.settings, dataset.settings.delay_cancel_percent
    places: list[LoadPoint | Dumper] = [*dataset.load_points.values(), *dataset.dumpers.values()]
    own = sum(
        any(name.startswith("delay_") and value is not None for name, value in vars(place).items())
        for place in places
    )
    is_assumed = delays_in_words(dataset).startswith("assumed")
    source = "assumptions, not measurements" if is_assumed else "this dataset’s own settings"
    return (
        f"The delays are {source}: trains run "
        f"{given.delay_running_percent:g}% slow on average, loading and dumping vary by up to "
        f"{given.delay_spread_percent:g}%, and {given.delay_stoppage_percent:g}% of them stop for "
        f"about {given.delay_stoppage_min:g} min. "
        + (f"{called_off:g}% of trips are called off, as for no crew. " if called_off else "")
        + (f"Load points and dumpers with figures of their own: {own}. " if own else "")
        + f"A trip is on time if it starts dumping at most {given.on_time_min} min late, and is "
        f"cancelled if it cannot leave within {given.cancel_after_min} min."
    )


def ending(result: Result) -> str:
    """Why and when a solve ended."""
    if result.status == "rescored":
        return "Scored under these weights, and not solved for them"
    return f"{_ENDINGS[result.status]} after {result.seconds:.1f} s"


def headlines(result: Result) -> list[Headline]:
    """The figures that sum up a result, besides its measures."""
    schedule, demand = result.schedule, result.schedule.dataset.demand
    share = 100 * schedule.tonnes / demand if demand else 100.0
    bound, gap = f"{result.bound:,.2f}", f"{result.gap_percent:.1f} %"
    if not result.has_bound:
        bound = gap = "Not known"
    return [
        Headline(
            "Share of demand",
            f"{share:.1f} %",
            f"Of {demand:,.0f} t ordered, in {len(schedule.trips):,} trips.",
        ),
        Headline("Score", f"{result.objective:,.2f}", "The objective: points under its weights."),
        Headline("Best possible", bound, "The bound: no schedule scores more."),
        Headline("Gap", gap, "The most that more solving could gain."),
    ]


def trip_table(schedule: Schedule) -> pd.DataFrame:
    """The trips for reading: who, where and when come first, under plain headings."""
    table = schedule.table().round({"value": 3})
    first = ["train", "depart", "load_point", "component", "tonnes"]
    table = table[first + [column for column in table.columns if column not in first]]
    return table.rename(columns={"idle": "idle (min)", "value": "score"}).rename(columns=heading)


DATE_ORDER_LABELS = {
    "day_first": "Day first: 1/03 is 1 March",
    "month_first": "Month first: 1/03 is 3 January",
}


def table_label(table: str) -> str:
    return "Orders (components)" if table == "components" else heading(table)


def risk_table(schedule: Schedule) -> pd.DataFrame:
    """The trips that are ever late or cancelled, with the most tonnes at risk first."""
    risks = outlook(schedule).risks()
    risks = risks[risks["late_percent"] + risks["cancelled_percent"] > 0]
    reason = risks["why_cancelled"].where(risks["cancelled_percent"] >= 1, risks["why_late"])
    return pd.DataFrame(
        {
            "Train": risks["train"],
            "Departs": risks["depart"],
            "Load point": risks["load_point"],
            "At risk (t)": risks["tonnes_at_risk"].round(-1),
            "Cancelled (%)": risks["cancelled_percent"].round(),
            "Late (%)": risks["late_percent"].round(),
            "Why": reason.where(reason != "", risks["why_cancelled"]).str.capitalize(),
        }
    )
