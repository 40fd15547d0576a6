"""Warnings that point at the caller's own line."""

import sys
import warnings


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    # The dispatcher puts a varying number of frames between the caller and us.
    frame, level = sys._getframe(), 1
    while frame.f_back:
        library = frame.f_globals.get("__name__", "").partition(".")[0]
        is_generated = frame.f_code.co_name.startswith("argmap_")
        if library not in ("nx_mec", "networkx") and not is_generated:
            break
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
