"""The forms in which knowledge arrives."""

import pickle
import random

import numpy as np
import pandas as pd
import pytest
from graphs import pdag

import nx_mec

TEXT = """/knowledge
addtemporal

2  Größe c
1* a b
3

forbiddirect
c Größe

requiredirect
a c"""
EXPECTED = nx_mec.Knowledge(
    [("a", "c")], [("a", "b"), ("b", "a"), ("c", "Größe")], [["a", "b"], ["Größe", "c"]]
)
PATH = pdag(edges=["ab", "bc"])
CHAIN = {("a", "b"), ("b", "c")}


def read(text, folder, encoding="utf-8"):
    (folder / "prior.txt").write_bytes(text.encode(encoding))
    return nx_mec.read_knowledge(folder / "prior.txt")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("end", ["\n", "\r\n", " \t\r\n\r\n"])
def test_files_as_people_save_them(encoding, end, tmp_path):
    known = read(TEXT.replace("\n", end), tmp_path, encoding)
    assert known == pickle.loads(pickle.dumps(known)) == EXPECTED


def test_groups_and_tiers_that_reach_only_the_next(tmp_path):
    known = read("addtemporal\n1- a\n2 b\n3 c\nrequiredgroup\nx y\nz", tmp_path)
    assert (known.forbidden, known.required) == ([("a", "c")], [("x", "z"), ("y", "z")])


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("a b", 1, "heading"),
        ("addtemporal\n\none a b", 3, "number of a tier"),
        ("forbiddirect\na b c", 2, "two nodes"),
        ("forbiddirect\nrequiredirct", 2, "two nodes"),
        ("requiredgroup\na b", 2, "second line"),
        ("forbiddirect\ntierstructure time", 2, "heading"),
    ],
)
def test_a_bad_line_is_named(text, line, message, tmp_path):
    with pytest.raises(nx_mec.ParseError, match=f"^line {line}: .*{message}"):
        read(text, tmp_path)


def test_fuzzed_files_give_knowledge_or_a_parse_error(tmp_path):
    rng = random.Random(0)
    refused = 0
    for _ in range(300):
        at = rng.randrange(len(TEXT))
        text = TEXT[:at] + rng.choice('*-", \n9x') + TEXT[at + rng.randint(0, 2) :]
        try:
            assert isinstance(read(text, tmp_path), nx_mec.Knowledge)
        except nx_mec.ParseError:
            refused += 1
    assert 0 < refused < 300


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame({"x": ["a"], "y": ["b"]}),
        pd.DataFrame({"to": ["b"], "from": ["a"]}),
        np.array([["a", "b"]]),
    ],
)
def test_tables_of_arcs(table):
    assert set(nx_mec.add_background_knowledge(PATH, table).edges) == CHAIN
    assert ("a", "b") not in nx_mec.repair(PATH, forbidden=table).graph.edges


def test_tables_of_other_libraries():
    pa, pl = map(pytest.importorskip, ["pyarrow", "polars"])
    columns = {"to": ["b"], "from": ["a"]}
    for new in pa.table, pa.record_batch, pl.DataFrame, pl.LazyFrame:
        known = nx_mec.Knowledge(new(columns), new(columns))
        assert known.required == known.forbidden == [("a", "b")]
        with pytest.raises(ValueError, match=r"two columns.*'w'"):
            nx_mec.Knowledge(new(columns | {"w": [1]}))
    assert nx_mec.Knowledge(tiers=pa.table(columns).columns).tiers == [["b"], ["a"]]
    assert nx_mec.Knowledge(pd.DataFrame([[5, 7]])).required == [(5, 7)]


def test_knowledge_in_the_wrong_place():
    known = nx_mec.Knowledge([("a", "b")])
    with pytest.raises(TypeError, match="knowledge="):
        nx_mec.repair(PATH, known)
    assert set(nx_mec.repair(PATH, knowledge=known).graph.edges) == CHAIN
    with pytest.raises(TypeError, match="read_knowledge"):
        nx_mec.repair(PATH, knowledge="prior.txt")
    with pytest.raises(ValueError, match="two columns"):
        nx_mec.repair(PATH, pd.DataFrame(np.eye(3)))


def test_causal_learn():
    module = pytest.importorskip("causallearn.utils.PCUtils.BackgroundKnowledge")
    a, b, c = map(pytest.importorskip("causallearn.graph.GraphNode").GraphNode, "abc")
    new = module.BackgroundKnowledge
    for known in (
        new().add_required_by_node(a, b),
        new().add_forbidden_by_pattern("[bc]", "a"),
        new().add_node_to_tier(b, 4).add_node_to_tier(a, 1),
    ):
        assert (
            set(nx_mec.add_background_knowledge(PATH, knowledge=known).edges) == CHAIN
        )
    known = new().add_node_to_tier(b, 0).add_node_to_tier(c, 0)
    known.forbid_within_tier(0)
    assert nx_mec.repair(PATH, knowledge=known).changes == [("b", "c", "removed")]


def test_pgmpy():
    new = pytest.importorskip("pgmpy.causal_discovery").ExpertKnowledge
    for known in (
        new(required_edges=[("a", "b")]),
        new(forbidden_edges=[("b", "a")]),
        new(temporal_order=[["a"], ["b", "c"]]),
        new(search_space=sorted(CHAIN)),
    ):
        assert (
            set(nx_mec.add_background_knowledge(PATH, knowledge=known).edges) == CHAIN
        )


@pytest.mark.parametrize(
    "tiers",
    [lambda: iter([["a"], ["b", "c"]]), lambda: [iter("a"), iter("bc")]],
)
def test_pgmpy_with_iterators(tiers):
    new = pytest.importorskip("pgmpy.causal_discovery").ExpertKnowledge
    known = new(temporal_order=tiers())
    assert set(nx_mec.add_background_knowledge(PATH, knowledge=known).edges) == CHAIN


def test_a_misspelt_search_space_deletes_no_edge():
    new = pytest.importorskip("pgmpy.causal_discovery").ExpertKnowledge
    with pytest.raises(nx_mec.InvalidGraphError, match="search space's node 'C'"):
        nx_mec.repair(PATH, knowledge=new(search_space=[("a", "b"), ("b", "C")]))


def test_a_required_pattern_of_causal_learn_adds_no_edge():
    module = pytest.importorskip("causallearn.utils.PCUtils.BackgroundKnowledge")
    known = module.BackgroundKnowledge().add_required_by_pattern("a", ".*")
    assert set(nx_mec.add_background_knowledge(PATH, knowledge=known).edges) == CHAIN
    assert nx_mec.repair(PATH, knowledge=known).changes == []


@pytest.mark.parametrize(
    ("text", "changes"),
    [
        ("addtemporal\n1 X*\n2 y", []),
        ("requiredirect\nX* y", []),
        ("requiredgroup\nX*\ny", []),
        ("forbiddirect\ny *", []),
        ("addtemporal\n1* X*\n2 y", [("X1", "X2", "removed")]),
        ("forbiddirect\nX* X*\ny X*", [("X1", "X2", "removed")]),
        ("requiredirect\nX* y\nX3 y", [("X3", "y", "added")]),
    ],
)
def test_wildcards(text, changes, tmp_path):
    G = nx_mec.parse_graph("y -- X1 -- X2 -- y; X3")
    known = read(text, tmp_path)
    for form in known, known.among(G):
        result = nx_mec.repair(G, knowledge=pickle.loads(pickle.dumps(form)))
        assert [x for x in result.changes if x[2] != "directed"] == changes
        assert set(result.graph.succ["y"]) == set()


def test_only_the_star_of_a_file_is_wild(tmp_path):
    G = pdag(edges=[("a.[1]", "y"), ("ab1", "z"), ("p*q", "u"), ("pq", "v")])
    known = read("forbiddirect\na.[1]* *\np*q *", tmp_path)
    closed = nx_mec.add_background_knowledge(G, knowledge=known)
    assert set(G.edges) - set(closed.edges) == {("a.[1]", "y"), ("p*q", "u")}
    with pytest.raises(nx_mec.InvalidGraphError, match=r"'a\*'"):
        nx_mec.repair(G, [("a*", "y")])


@pytest.mark.parametrize("rule", ["z b", "z* b", "a z*", "z* z*", "* z"])
@pytest.mark.parametrize("section", ["requiredirect", "forbiddirect", "addtemporal"])
def test_an_unknown_name_points_to_among(section, rule, tmp_path):
    line = f"1 {rule}" if section == "addtemporal" else rule
    known = read(f"{section}\n{line}\nrequiredirect\na b", tmp_path)
    with pytest.raises(nx_mec.InvalidGraphError, match=r"'z\*?' is not in.*among"):
        nx_mec.add_background_knowledge(PATH, knowledge=known)
    closed = nx_mec.add_background_knowledge(PATH, knowledge=known.among(PATH))
    assert set(closed.edges) == CHAIN


def test_among():
    known = nx_mec.Knowledge([(1, 2), (2, 9)], [(9, 1)], [9, (0, 0), {2}, [1, 8]])
    assert known.among(iter([1, 2, (0, 0)])) == nx_mec.Knowledge(
        [(1, 2)], [], [[(0, 0)], [2], [1]]
    )
    with pytest.raises(TypeError, match="collection"):
        known.among("ab")


def test_comments_loops_and_names_that_start_with_a_hash(tmp_path):
    text = """#about this
    addtemporal
    #1 x
    forbiddirect
    # note
    #a longer note
    // x
    #kids age
    a a
    requiredirect
    b b
    requiredgroup
    #rooms #kids size
    rent"""
    assert read(text, tmp_path) == nx_mec.Knowledge(
        [("#rooms", "rent"), ("#kids", "rent"), ("size", "rent")], [("#kids", "age")]
    )
