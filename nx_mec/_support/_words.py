"""Wording that results and errors share."""

import math


def counted(number: int, noun: str) -> str:
    """Such as "1 DAG", "1,000 DAGs" or "about 10^30.1 DAGs"."""
    # Python refuses to print very long integers.
    shown = f"{number:,}" if number < 10**15 else f"about 10^{math.log10(number):.1f}"
    return f"{shown} {noun}{'s' * (number != 1)}"
