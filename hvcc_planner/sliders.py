"""The sliders: what each one sets, the measure that it buys, and where it stops."""

from typing import NamedTuple

from hvcc_core import Dataset, Settings
from hvcc_core.analysis import meaningful
from hvcc_core.studies import with_values
from hvcc_planner.vocabulary import FLOOR, IDLE_LIMIT, PRESETS, WEIGHTS, Words


class Slider(NamedTuple):
    """One slider.

    Attributes:
        setting: its name in the settings table.
        measure: the one of `Measures` that it is meant to move.
        usual_stops: they are spaced by their effect on that measure, from the least to the most.
        symbol: follows each value.
        is_daily: whether it is always in view, and not under the fold.
    """

    setting: str
    words: Words
    measure: str
    usual_stops: tuple[float, ...]
    symbol: str = ""
    is_daily: bool = False

    @property
    def heading(self) -> str:
        return f"{self.words.label} ({self.symbol.strip()})" if self.symbol else self.words.label

    def value(self, settings: Settings) -> float:
        owner = settings.weights if self.setting.startswith("weight_") else settings
        value: float = getattr(owner, self.setting.removeprefix("weight_"))
        return value

    def stops(self, settings: Settings) -> list[float]:
        """The usual stops, and one for any other value that was typed or loaded."""
        return sorted({*self.usual_stops, self.value(settings)})

    def at(self, settings: Settings, value: float) -> Settings:
        return with_values(settings, {self.setting: value})

    def text(self, value: float) -> str:
        return f"{value:.12g}{self.symbol}"

    def label(self, value: float) -> str:
        return f"{self.words.label} {self.text(value)}"

    def move_in_words(self, before: Settings, after: Settings) -> str:
        was, now = (self.text(self.value(settings)) for settings in (before, after))
        return f"{self.words.label} from {was} to {now}"


_ALL = (
    Slider(
        "weight_ships",
        WEIGHTS["ships"],
        "ship_days",
        (0, 0.03, 0.1, 0.3, 1, 5),
        is_daily=True,
    ),
    Slider(
        "weight_reliability",
        WEIGHTS["reliability"],
        "on_time_percent",
        (0, 0.15, 0.4, 1, 8, 50),
        is_daily=True,
    ),
    Slider(
        "weight_throughput", WEIGHTS["throughput"], "tonnes", (0, 1, 5, 25, 60, 200), is_daily=True
    ),
    Slider("weight_idle", WEIGHTS["idle"], "idle_hours", (0, 0.5, 5, 30, 80, 250), is_daily=True),
    Slider(
        "min_coverage_percent",
        FLOOR,
        "least_covered_percent",
        (0, 40, 60, 70, 80, 90, 100),
        "%",
        is_daily=True,
    ),
    Slider("weight_equipment", WEIGHTS["equipment"], "preferred_percent", (0, 0.15, 0.5, 2, 10)),
    Slider("weight_train_size", WEIGHTS["train_size"], "size_fit_percent", (0, 0.2, 1, 10)),
    Slider("weight_urgency", WEIGHTS["urgency"], "urgent_tonnes", (0, 1, 5, 25)),
    Slider("max_idle_min", IDLE_LIMIT, "idle_hours", (15, 30, 60, 120, 300), " min"),
)
SLIDERS = {slider.setting: slider for slider in _ALL}


def sliders_for(dataset: Dataset, as_loaded: Dataset) -> list[Slider]:
    """The sliders that a dataset needs, and any other that it sets now or did when it was loaded.

    The ships slider also prevents remainders, so it is useful even with no ETA. It does the work of
    the urgency slider too.
    """
    needed = meaningful(dataset).keys() - {"urgent_tonnes"} | {"ship_days"}
    return [
        slider
        for slider in _ALL
        if slider.measure in needed or any(slider.value(d.settings) for d in (dataset, as_loaded))
    ]


def preset_values(name: str) -> dict[str, float]:
    """A preset's value for each weight that has a slider."""
    preset = Settings(weights=PRESETS[name])
    return {s.setting: s.value(preset) for s in _ALL if s.setting.startswith("weight_")}


def moved(before: Settings, after: Settings) -> list[Slider]:
    return [slider for slider in SLIDERS.values() if slider.value(before) != slider.value(after)]


def name_settings(settings: Settings) -> str:
    """The nearest preset and what differs from it, such as "Recommended, Avoid idle trains 5"."""

    usual = Settings(max_idle_min=settings.max_idle_min)
    differing = {name: moved(with_values(usual, preset_values(name)), settings) for name in PRESETS}
    nearest = min(PRESETS, key=lambda name: len(differing[name]))
    return ", ".join([nearest, *(s.label(s.value(settings)) for s in differing[nearest])])
