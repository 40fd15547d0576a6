"""Each part of another library's knowledge is obeyed, or reported."""

import networkx as nx
import pytest

import nx_mec

pytestmark = pytest.mark.filterwarnings("error::nx_mec.MECWarning")

CHAIN = nx.path_graph("abc")


def arcs_under(known):
    return set(nx_mec.add_background_knowledge(CHAIN, knowledge=known).edges)


def expert(**fields):
    """pgmpy 1.1 discards the arguments that it does not know, such as root_nodes."""
    known = pytest.importorskip("pgmpy.estimators").ExpertKnowledge()
    vars(known).update(fields)
    return known


@pytest.mark.parametrize("rule", ["forbidden", "required"])
@pytest.mark.parametrize("ends", [("A", "b"), ("b", "A")])
def test_a_pattern_that_fits_no_node(rule, ends):
    module = pytest.importorskip("causallearn.utils.PCUtils.BackgroundKnowledge")
    known = module.BackgroundKnowledge().add_required_by_pattern("a", "b")
    assert arcs_under(known) == {("a", "b"), ("b", "c")}
    getattr(known, f"add_{rule}_by_pattern")(*ends)
    with pytest.warns(nx_mec.InputWarning, match="fit no node.*'A'"):
        assert arcs_under(known) == {("a", "b"), ("b", "c")}


def test_root_nodes_have_no_parents():
    assert arcs_under(expert(root_nodes={"b"})) == {("b", "a"), ("b", "c")}
    E = nx_mec.Ensemble([nx.path_graph("cab")], knowledge=expert(root_nodes=["c"]))
    assert E.edge_probabilities() == {("c", "a"): 1, ("a", "b"): 1}
    with pytest.raises(nx_mec.InvalidGraphError, match="root node 'z'"):
        arcs_under(expert(root_nodes=["z"]))


def test_other_fields_are_reported_unless_empty():
    assert len(arcs_under(expert(orientations=set(), orientation_fn=None))) == 4
    with pytest.warns(nx_mec.InputWarning, match="does not read 'orientations'"):
        arcs_under(expert(orientations={("a", "b")}))
    with pytest.warns(nx_mec.InputWarning, match="list of arcs"):
        arcs_under(expert(search_space="marginally_dependent"))
