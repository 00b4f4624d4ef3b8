"""Declining a model before it exhausts memory."""

MOST_CELLS = 40_000_000  # in any one of the model's arrays


class ModelTooLargeError(ValueError):
    """The dataset is valid, but too large for the chosen method. The message gives the limit."""


def require_at_most(
    limit: int,
    count: int,
    what: str,
    advice: str = "Plan a shorter period or fewer orders at once.",
) -> None:
    if count > limit:
        raise ModelTooLargeError(
            f"The model is too large: it has {count:,} {what} and the limit is {limit:,}. {advice}"
        )
