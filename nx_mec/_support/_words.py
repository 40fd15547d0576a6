"""Wording that results and errors share."""


def counted(number: int, noun: str) -> str:
    """Such as "1 DAG" or "1,000 DAGs"."""
    return f"{number:,} {noun}{'s' * (number != 1)}"
