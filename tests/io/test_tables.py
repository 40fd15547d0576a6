"""CSV and its kin, as pandas, NumPy, R and spreadsheets write them."""

import csv
import io
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import pdag

import nx_mec

ROWS = "row-to-column"
LABELS = [
    list("abcde"),
    [0, 1, 2, 3, 4],
    [30, 1, 100000, 7, 2],
    ["x_{t}", "a -> b", "p;q", "r,s", 'say "hi"'],
    ["cause", "effect", "Größe", "#n", "c d"],
]


def same(first, second):
    return (set(first), set(first.edges)) == (set(second), set(second.edges))


def random_graph(rng, labels):
    G = nx.DiGraph()
    G.add_nodes_from(rng.sample(labels, rng.randint(3, len(labels))))
    nodes = list(G)
    G.add_edge(*rng.sample(nodes, 2))
    G.add_edges_from(rng.sample(nodes, 2) for _ in range(rng.randint(0, 5)))
    return G


def saved_by_pandas(frame, rng, sep, **options):
    quoting = [csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC]
    decimal = rng.choice(".,") if sep in ";\t" else "."
    quoting = rng.choice(quoting) if decimal == "." and not options else quoting[0]
    index = rng.random() < 0.5
    return frame.to_csv(
        sep=sep, index=index, quoting=quoting, decimal=decimal, **options
    )


def saved_by_csv(rows, rng, sep):
    text = io.StringIO()
    quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_NONNUMERIC])
    csv.writer(text, delimiter=sep, quoting=quoting, lineterminator="\n").writerows(
        rows
    )
    return text.getvalue()


def saved_by_numpy(A, header, rng, sep):
    text = io.StringIO()
    options = {"fmt": rng.choice(["%.18e", "%g"]), "comments": rng.choice(["# ", ""])}
    np.savetxt(text, A, delimiter=sep, header=sep.join(map(str, header)), **options)
    return text.getvalue()


def arc_table(rng, sep):
    tool = rng.choice(["pandas", "csv", "numpy"])
    G = random_graph(rng, rng.choice(LABELS[1:3] if tool == "numpy" else LABELS))
    rows = [*G.edges, *[(node, None) for node in nx.isolates(G)]]
    if tool == "numpy":
        return G, saved_by_numpy(np.array(rows, float), ["from", "to"], rng, sep)
    if tool == "csv":
        return G, saved_by_csv([("from", "to"), *rows], rng, sep)
    frame = pd.DataFrame(rows, columns=["source", "target"])
    if rng.random() < 0.5:
        frame["weight"] = frame.target.notna().map({True: 0.5})
    options = rng.choice([{}, {"na_rep": "NA"}, {"float_format": "%.2f"}])
    return G, saved_by_pandas(frame, rng, sep, **options)


def matrix_table(rng, sep):
    tool = rng.choice(["pandas", "csv", "numpy"])
    G = random_graph(rng, rng.choice(LABELS[:3] if tool == "numpy" else LABELS))
    frame = nx.to_pandas_adjacency(G)
    if tool == "numpy":
        return G, saved_by_numpy(frame.to_numpy(), G, rng, sep)
    if tool == "csv":
        return G, saved_by_csv([G, *frame.to_numpy().tolist()], rng, sep)
    forms = [frame * -0.25 + 0, frame.astype(int), frame > 0, frame[frame > 0]]
    return G, saved_by_pandas(rng.choice(forms), rng, sep)


@pytest.mark.parametrize(("table", "coding"), [(arc_table, None), (matrix_table, ROWS)])
def test_tables_under_the_usual_options(table, coding, tmp_path):
    for seed in range(300):
        rng = random.Random(seed)
        sep = rng.choice(",;\t| ")
        G, text = table(rng, sep)
        suffix = "tsv" if sep == "\t" else "csv"
        path = (
            tmp_path / f"g.{suffix if text[0] == '#' else rng.choice([suffix, 'txt'])}"
        )
        ends = text.replace("\n", rng.choice(["\n", "\r\n", "\r"]))
        path.write_bytes(ends.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))
        assert same(nx_mec.read_graph(path, coding=coding), G), (seed, text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from\tto\nx_{t}\ta,b;c", pdag([("x_{t}", "a,b;c")])),
        ("My graph\nfrom\tto\ttype\na\tb\t<--", pdag(["ba"])),
        ("# arcs from a to b\nfrom to\na b\n# the end", pdag(["ab"])),
        ("from,to,directed\na,b,0\nb,c,1.0\nd,,", pdag(["bc"], ["ab"], "d")),
        ("from;to;Is directed\na;b;FALSCH\nb;c;yes", pdag(["bc"], ["ab"])),
        ("from,to,undirected\na,b,T\nb,c,F", pdag(["bc"], ["ab"])),
        ("from,to,type,directed\na,b,activates,FALSE", pdag(edges=["ab"])),
        ("edge,from,to,edgeType\n1,a,b,Undirected", pdag(edges=["ab"])),
        ("parent,child\nNA,a\na,Na\nnan,NULL", pdag([("a", "Na")])),
        ('from,to\n"NA","2.0"\n"2",NA', pdag([("NA", "2.0")], nodes=["2"])),
        ("from,to\n1e+05,2.0\n2,100000", pdag(edges=[(2, 100000)])),
        ("from,to\na,2.0\n2,b", pdag(["a2", "2b"])),
        ("from,to\n1,2\n2,30.000", pdag(["12", ("2", "30.000")])),
        ("E,W,V\n--,b,a", pdag(edges=["ab"])),
        ("from,to\n007,008", pdag([("007", "008")])),
        ('"","from","to"\n"1",1,2\n"2",2,1', pdag(edges=[(1, 2)])),
        ('"from" "to"\n"1" "a\\"b" "c"', pdag([('a"b', "c")])),
        ("from,to\na,# kids\n# kids,b\n#end", pdag([("a", "# kids"), ("# kids", "b")])),
        (",,\n,from,to\n,a,b\n,,", pdag(["ab"])),
        ("from,to,relation\na,b,+\nc,b,-", pdag(["ab", "cb"])),
        ("from,to,relation\na,b,-", pdag(["ab"])),
        ("from,to,type\na,b,++\nc,b,--\nd,b,", pdag(["ab", "cb", "db"])),
        ("from,to,direction\na,b,+\nc,b,-", pdag(["ab", "cb"])),
        ("from,to,type\na,b,\nb,c,undirected\nd,c,NA", pdag(["ab", "dc"], ["bc"])),
        (
            '"","v","w","e","x"\n"1","a","b","->",NA\n"2","c","a","--",1',
            pdag(["ab"], ["ac"]),
        ),
    ],
)
def test_lists_of_arcs(text, expected):
    assert same(nx_mec.parse_graph(text), expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("cause,effect\n0,1\n0,0", pdag([("cause", "effect")])),
        ('"1" "2"\n"1" 0 1\n"2" 0 0', pdag(["12"])),
        ("a,0,1\nb,0,0", pdag(["ab"])),
        (",,\n1,,\n,,", pdag([(1, 0)], nodes=[2])),
        (",1,2\n2.0,1,0\n1.0,0,0", pdag([(2, 1)])),
        ("# weights\n0,1\n0,0\n# end", pdag([(0, 1)])),
        ("[a],b\n0,1\n0,0", pdag([("[a]", "b")])),
    ],
)
def test_matrices(text, expected):
    assert same(nx_mec.parse_graph(text, coding=ROWS), expected)


@pytest.mark.parametrize(
    ("text", "coding", "message"),
    [
        ("from,to,directed\na,b,perhaps", None, "'perhaps' under 'directed'"),
        ("from,to,directed\na,b,", None, "'' under 'directed'"),
        ("from,to,direction\na,b,-1", None, "'-1' under 'direction'"),
        ("from,to,type\na,b,-->\nb,c,wavy", None, "'wavy' under 'type'"),
        ("from,to,type\na,b,bi-directed", None, "'bi-directed' is not supported"),
        ("from,to,bidirected\na,b,1", None, "'bidirected' is not supported"),
        ("from,to,type,directed\na,b,-->,no", None, "contradict"),
        ("from,to,strength\na,b,#DIV/0!", None, "not '#DIV/0!'"),
        ("from,to\na,b,0.5", None, "expected cells"),
        ('from,to\na,"b\nc,d', None, "quotes"),
        ("from,to\na,b\n# b,c", None, "comment or name"),
        ("from,to\na,b\n# kids,", None, "comment or name"),
        ("from,to\na,b", ROWS, "Leave it out"),
        ("v,w,e\na,b,<->", None, "'<->' is not supported"),
        ("v,w,e\n1,2,3", None, "'3' under 'e'"),
        (",3,4\n1,0,1\n2,1,0", ROWS, "both the row labels"),
        ("a,b,c\n,1,\n0,0,1\n0,0,0", ROWS, "not ''"),
    ],
)
def test_what_is_not_understood_is_refused(text, coding, message):
    with pytest.raises(nx_mec.ParseError, match=message):
        nx_mec.parse_graph(text, coding=coding)


@pytest.fixture
def every_table_is_large(monkeypatch):
    monkeypatch.setattr("nx_mec._io.formats._delimited._LARGE", 0)


@pytest.mark.usefixtures("every_table_is_large")
@pytest.mark.parametrize(("table", "coding"), [(arc_table, None), (matrix_table, ROWS)])
def test_the_quick_look_refuses_no_graph(table, coding):
    for seed in range(100):
        rng = random.Random(seed)
        G, text = table(rng, rng.choice(",;\t| "))
        assert same(nx_mec.parse_graph(text, format="csv", coding=coding), G), text
    assert same(nx_mec.parse_graph("a,b\nc,d\nd,b"), pdag(["ab", "cd", "db"]))


@pytest.mark.parametrize("coding", [None, ROWS])
@pytest.mark.parametrize("shape", [(30_000, 2), (9000, 9), (4, 20_000)])
def test_a_large_table_of_data_is_refused_unread(shape, coding):
    header = ",".join(f"x{j}" for j in range(shape[1]))
    rows = [",".join(["0.125"] * shape[1])] * shape[0]
    # Reading on would end at the stray quote.
    with pytest.raises(nx_mec.ParseError, match="data is no graph"):
        nx_mec.parse_graph("\n".join([header, *rows, '"']), format="csv", coding=coding)


@pytest.mark.parametrize(
    ("text", "coding", "message"),
    [
        ("from,to" + ",x" * 6000 + "\na,b" * 6000, None, "leave nearly all"),
        (",".join(f"x{i}" for i in range(6000)) + "\n0,1" * 6000, ROWS, "nearly all"),
        ("from,to" + ",x" * 200_000 + "\na,b", None, "200,002 columns"),
    ],
    ids=["arcs", "matrix", "header"],
)
def test_a_very_wide_header_is_refused(text, coding, message):
    with pytest.raises(nx_mec.ParseError, match=message):
        nx_mec.parse_graph(text, format="csv", coding=coding)


def test_a_hash_may_head_the_row_numbers():
    assert same(nx_mec.parse_graph("#,from,to\n1,a,b", format="csv"), pdag(["ab"]))


def test_strengths():
    boot = pd.DataFrame(
        [("a", "b", 0.9, 0.8), ("b", "a", 0.9, 0.2), ("b", "c", 0.1, 1.0)],
        columns=["from", "to", "strength", "direction"],
    )
    with pytest.raises(nx_mec.ParseError, match="drop the column direction"):
        nx_mec.parse_graph(boot.to_csv())
    trusted = boot.query("strength > 0.85 and direction >= 0.5")
    G = nx_mec.parse_graph(trusted.drop(columns="direction").to_csv())
    assert list(G.edges(data=True)) == [("a", "b", {"strength": 0.9})]
    G = nx_mec.parse_graph(trusted.drop(columns="strength").to_csv())
    assert list(G.edges(data=True)) == [("a", "b", {"direction": 0.8})]


def test_a_cell_is_never_our_mark():
    assert not nx_mec.parse_graph('from,to,note\na,b,"x\nnx_mec: solved\n"').graph
    assert not nx_mec.parse_graph("nx_mec: solved,b\n0,1\n0,0", coding=ROWS).graph


@pytest.mark.parametrize("coding", [None, ROWS])
@pytest.mark.parametrize(("name", "sep"), [("g.csv", ","), ("g.tsv", "\t")])
def test_no_label_is_a_formula(name, sep, coding, tmp_path):
    labels = ["=1+1", "+a", "-x", "@a", '=IF(a,"b")', "'=1+1", "'", "''@", "-1", "# a"]
    G = nx.path_graph(labels, nx.DiGraph)
    path = tmp_path / name
    nx_mec.write_graph(G, path, coding=coding)
    rows = csv.reader(path.read_text().splitlines(), delimiter=sep)
    assert not any(x.strip().startswith(tuple("=+-@")) for row in rows for x in row)
    assert same(nx_mec.read_graph(path, coding=coding), G)


def test_an_apostrophe_of_a_name_stays():
    assert list(nx_mec.parse_graph('from,to\n"\'=1","\'a"')) == ["'=1", "'a"]


@pytest.mark.parametrize("suffix", ["tsv", "gv", "bnlearn"])
def test_a_suffix_yields_only_to_the_layout_of_release_1_0(suffix, tmp_path):
    path = tmp_path / f"g.{suffix}"
    path.write_text('a\n"b c"\n7\na -> "b c"\n')
    assert same(nx_mec.read_graph(path), pdag([("a", "b c")], nodes=[7]))
    for text in "a -> b\n", "a\na -> b\n":
        path.write_text(text)
        with pytest.raises(nx_mec.ParseError):
            nx_mec.read_graph(path)
