"""Declining a model before it exhausts memory."""


class ModelTooLargeError(ValueError):
    """The dataset is valid, but too large for the chosen method."""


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
