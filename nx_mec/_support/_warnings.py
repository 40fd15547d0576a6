"""The library's warnings, and how one points at the caller's line.

They keep this module as their own, since pytest-xdist sends that name between processes
and takes only a plain string. So pickles name it too.
"""

from __future__ import annotations

import sys
import warnings


class MECWarning(UserWarning):
    """The base of all warnings of nx_mec.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=nx_mec.MECWarning):
    ...     A = nx_mec.to_matrix(nx.DiGraph([(1, 0)]), "pcalg")
    """


class InputWarning(MECWarning):
    """The input may not mean what nx_mec took it for.

    The message says how it was read, and how to state what you mean.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     A = nx_mec.to_matrix(nx.DiGraph([(1, 0)]), "pcalg")  # row 0 is node 1
    >>> caught[0].category.__name__
    'InputWarning'
    """


class MisfitWarning(MECWarning):
    """The data speak against the graph, or could not test it.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=nx_mec.MisfitWarning):
    ...     P = nx_mec.Posterior(nx.path_graph(3))  # raises if experiments refute it
    """


class InexactWarning(MECWarning):
    """The answer was estimated, or a search was cut short.

    Examples
    --------
    >>> import warnings
    >>> G = nx.path_graph(3)
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     result = nx_mec.learn_dag(G, nx.DiGraph(G.edges), candidates=[2])
    >>> caught[0].category.__name__
    'InexactWarning'
    """


class EncodingGuessWarning(InputWarning, UnicodeWarning):
    """A file's encoding was guessed. Programs filter it as a `UnicodeWarning` too."""


def warn(message: str, category: type[MECWarning] = InputWarning) -> None:
    # The dispatcher puts a varying number of frames between the caller and us.
    frame, level = sys._getframe(), 1
    while frame.f_back:
        library = frame.f_globals.get("__name__", "").partition(".")[0]
        is_generated = frame.f_code.co_name.startswith("argmap_")
        if library not in ("nx_mec", "networkx") and not is_generated:
            break
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
