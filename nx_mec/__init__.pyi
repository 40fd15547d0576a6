# The one list of public names: __init__.py loads them lazily from here.
from . import core as core
from . import generators as generators
from . import reference as reference
from ._classes._equivalence import essential_graph as essential_graph
from ._classes._equivalence import (
    interventional_essential_graph as interventional_essential_graph,
)
from ._classes._equivalence import is_cpdag as is_cpdag
from ._classes._equivalence import is_markov_equivalent as is_markov_equivalent
from ._classes._mec import MEC as MEC
from ._classes._mec import Extensions as Extensions
from ._classes._questions import edge_probabilities as edge_probabilities
from ._classes._questions import enumerate_dags as enumerate_dags
from ._classes._questions import is_d_separator as is_d_separator
from ._classes._questions import mec_size as mec_size
from ._classes._questions import sample_dag as sample_dag
from ._classes._undirected import chordless_cycle as chordless_cycle
from ._classes._undirected import clique_tree as clique_tree
from ._classes._undirected import count_amos as count_amos
from ._comparing._distances import Accuracy as Accuracy
from ._comparing._distances import PrecisionRecall as PrecisionRecall
from ._comparing._distances import SIDResult as SIDResult
from ._comparing._distances import precision_recall as precision_recall
from ._comparing._distances import shd as shd
from ._comparing._distances import sid as sid
from ._comparing._member_scores import best_dag as best_dag
from ._comparing._member_scores import mean_score as mean_score
from ._data._frames import DataError as DataError
from ._design._experiments import best_intervention as best_intervention
from ._design._experiments import intervene as intervene
from ._design._experiments import intervention_scores as intervention_scores
from ._design._learning import LearningResult as LearningResult
from ._design._learning import learn_dag as learn_dag
from ._design._plans import ExperimentPlan as ExperimentPlan
from ._design._plans import plan_experiments as plan_experiments
from ._design._plans import verifying_set as verifying_set
from ._discovery._discover import discover as discover
from ._drawing._draw import draw as draw
from ._effects._adjustment import adjustment_set as adjustment_set
from ._effects._adjustment import adjustment_sets as adjustment_sets
from ._effects._adjustment import is_adjustment_set as is_adjustment_set
from ._effects._all_pairs import ancestor_probabilities as ancestor_probabilities
from ._effects._all_pairs import ida_table as ida_table
from ._effects._ida import ida as ida
from ._effects._ida import joint_ida as joint_ida
from ._effects._result import IDAResult as IDAResult
from ._ensembles._bootstrap import bootstrap as bootstrap
from ._ensembles._ensemble import Ensemble as Ensemble
from ._evidence._check_graph import check_graph as check_graph
from ._evidence._likelihood import likelihood_score as likelihood_score
from ._evidence._posterior import Posterior as Posterior
from ._io._files import parse_graph as parse_graph
from ._io._files import read_graph as read_graph
from ._io._files import write_graph as write_graph
from ._io._matrices import from_matrix as from_matrix
from ._io._matrices import to_matrix as to_matrix
from ._io.formats._text import ParseError as ParseError
from ._knowledge._background import add_background_knowledge as add_background_knowledge
from ._knowledge._knowledge_object import Knowledge as Knowledge
from ._knowledge._pdags import consistent_extension as consistent_extension
from ._knowledge._pdags import count_extensions_pdag as count_extensions_pdag
from ._knowledge._pdags import meek_closure as meek_closure
from ._knowledge._repair import RepairResult as RepairResult
from ._knowledge._repair import repair as repair
from ._knowledge._tetrad_file import read_knowledge as read_knowledge
from ._knowledge._topological import (
    count_topological_orders as count_topological_orders,
)
from ._knowledge._topological import (
    topological_orders_to_pdag as topological_orders_to_pdag,
)
from ._support._warnings import InexactWarning as InexactWarning
from ._support._warnings import InputWarning as InputWarning
from ._support._warnings import MECWarning as MECWarning
from ._support._warnings import MisfitWarning as MisfitWarning
from .adapters._matrix import Matrix as Matrix
from .adapters._records import GraphData as GraphData
from .adapters._registry import register_adapter as register_adapter
from .core._api import CliqueTree as CliqueTree
from .core._base._arrays import COMPILED as COMPILED
from .core._base._errors import BudgetExceededError as BudgetExceededError
from .core._base._errors import CycleError as CycleError
from .core._base._errors import DirectedCycleError as DirectedCycleError
from .core._base._errors import InvalidGraphError as InvalidGraphError
from .core._base._errors import MECError as MECError
from .core._base._errors import NotChordalError as NotChordalError
from .core._base._errors import NotEssentialError as NotEssentialError
from .core._base._errors import NotExtendableError as NotExtendableError

__version__: str
