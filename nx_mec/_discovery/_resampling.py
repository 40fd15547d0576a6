"""`discover` as the learner of a bootstrap, which reads the table only once."""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from .._data._frames import DataError, Frame
from .._data._resamples import Resamples
from .._data._row_targets import RowTargets, is_column_name
from .._support._messages import counted
from .._support._warnings import warn
from ..adapters._labelled import LabelledGraph
from ..core._base._errors import name_list
from ..core._base._validation import natural
from ._discover import discover, prepare
from ._search import Found

# A resample of fewer rows often has too few distinct ones for a regression.
_FEWEST_ROWS = 10
_DROP_BY_PARTIAL = "pass learn=functools.partial(nx_mec.discover, missing='drop')"


def settings_of(learn: Any) -> dict[str, Any] | None:
    """The arguments that a learner gives to `discover`, if that is all it does."""
    if learn is None or learn is discover:
        return {}
    if isinstance(learn, partial) and learn.func is discover and not learn.args:
        inspect.signature(discover).bind(None, **learn.keywords)
        return {k: x for k, x in learn.keywords.items() if x is not None}
    return None


class ResampledSearch:
    """Runs `discover` on each resample of one table.

    If the `settings` have no targets or knowledge, those given to `bootstrap` count.
    """

    def __init__(
        self, frame: Frame, settings: dict[str, Any], row_targets: Any, knowledge: Any
    ) -> None:
        both = row_targets, settings.get("row_targets", row_targets)
        if all(map(is_column_name, both)) and both[0] != both[1]:
            raise ValueError(
                f"row_targets is {both[0]!r} for bootstrap, but {both[1]!r} for "
                "discover. Pass it only to bootstrap."
            )
        settings = {"row_targets": row_targets, "knowledge": knowledge, **settings}
        restarts = settings.pop("restarts", None)
        self._restarts = None if restarts is None else natural(restarts, "restarts")
        # Each search takes the seed of its resample, and the bootstrap has the bar.
        for name in "seed", "progress":
            settings.pop(name, None)
        try:
            self.search = search = prepare(frame, fewest=_FEWEST_ROWS, **settings)
        except DataError as error:
            # `bootstrap` has no argument `missing` of its own.
            error.args = (str(error).replace("pass missing='drop'", _DROP_BY_PARTIAL),)
            raise
        # Faults of the whole table are errors, and those of a resample are chance.
        whole = search.run(search.sample, 0, 0)
        search.warn_of_exact_fit(whole)
        self._has_warned = bool(whole.determined)
        targets, kept = search.sample.targets, search.sample.kept
        self.targets = targets if any(targets.settings) else None
        if kept is not None and len(kept) < frame.shape[0]:
            # Rows that lack a value are drawn among themselves, so enough are left.
            of_row = np.full(frame.shape[0], len(targets.settings))
            of_row[kept] = targets.of_row
            self.targets = RowTargets(targets.settings, of_row)

    def learn(self, one: Resamples) -> Found:
        resample = self.search.sample.resampled(one.rows(0))
        return self.search.run(resample, self._restarts, one.seeds[0])

    def classes(self, results: Iterable[Found]) -> Iterator[LabelledGraph]:
        constant: Counter[int] = Counter()
        exact: list[list[int]] = []
        for found in results:
            constant.update(found.degenerate)
            exact += [found.determined] if found.determined else []
            yield self.search.class_of(found.parents)
        nodes = self.search.sample.nodes
        if constant:
            names = name_list([nodes[v] for v, _ in constant.most_common()])
            subject = f"Each of the columns {names}" if len(constant) > 1 else names
            warn(
                f"{subject} is constant, or lacks a level, in up to "
                f"{counted(max(constant.values()), 'resample')}. The graphs of those "
                "resamples give it no parents. Add rows in which it varies, or leave "
                "it out."
            )
        if exact and not self._has_warned:
            node, *others = (nodes[v] for v in exact[0])
            warn(
                f"In {counted(len(exact), 'resample')} a column is determined exactly "
                f"by others, such as {node!r} by {name_list(others)}, so the edges "
                "around them may be wrong. Add rows, or leave one of these columns out."
            )
