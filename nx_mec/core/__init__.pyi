# The one list of the core's public names: __init__.py loads them lazily from here.
from ._api import AMOs as AMOs
from ._api import CliqueTree as CliqueTree
from ._api import chordless_cycle as chordless_cycle
from ._api import clique_tree as clique_tree
from ._api import count_amos as count_amos
from ._api import is_chordal as is_chordal
from ._base._errors import InvalidGraphError as InvalidGraphError
from ._base._errors import NotChordalError as NotChordalError
