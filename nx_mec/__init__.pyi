# The names that __init__.py loads lazily, for type checkers and editors.
from . import core as core
from . import generators as generators
from . import reference as reference
from ._chordal import chordless_cycle as chordless_cycle
from ._chordal import clique_tree as clique_tree
from ._chordal import count_amos as count_amos
from ._classes import MEC as MEC
from ._classes import Extensions as Extensions
from ._counting import edge_probabilities as edge_probabilities
from ._counting import enumerate_dags as enumerate_dags
from ._counting import mec_size as mec_size
from ._counting import sample_dag as sample_dag
from ._drawing import draw as draw
from ._equivalence import essential_graph as essential_graph
from ._equivalence import (
    interventional_essential_graph as interventional_essential_graph,
)
from ._equivalence import is_cpdag as is_cpdag
from ._equivalence import is_markov_equivalent as is_markov_equivalent
from ._experiments import LearningResult as LearningResult
from ._experiments import best_intervention as best_intervention
from ._experiments import intervene as intervene
from ._experiments import intervention_scores as intervention_scores
from ._experiments import learn_dag as learn_dag
from ._files import parse_graph as parse_graph
from ._files import read_graph as read_graph
from ._files import write_graph as write_graph
from ._ida import IDAResult as IDAResult
from ._ida import ida as ida
from ._knowledge import add_background_knowledge as add_background_knowledge
from ._knowledge import consistent_extension as consistent_extension
from ._knowledge import count_extensions_pdag as count_extensions_pdag
from ._knowledge import meek_closure as meek_closure
from ._matrix import from_matrix as from_matrix
from ._matrix import to_matrix as to_matrix
from ._orders import count_topological_orders as count_topological_orders
from ._orders import topological_orders_to_pdag as topological_orders_to_pdag
from .adapters._records import GraphData as GraphData
from .adapters._registry import register_adapter as register_adapter
from .adapters._tables import DataError as DataError
from .adapters._text import ParseError as ParseError
from .core._chordal import CliqueTree as CliqueTree
from .core._errors import BudgetExceededError as BudgetExceededError
from .core._errors import CycleError as CycleError
from .core._errors import DirectedCycleError as DirectedCycleError
from .core._errors import InvalidGraphError as InvalidGraphError
from .core._errors import NotChordalError as NotChordalError
from .core._errors import NotEssentialError as NotEssentialError
from .core._errors import NotExtendableError as NotExtendableError
from .core._graph import COMPILED as COMPILED

__version__: str
