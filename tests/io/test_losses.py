"""Files keep roles and tell labels apart, or warn that they do not."""

import io

import networkx as nx
import pytest

import nx_mec

pytestmark = pytest.mark.filterwarnings("error::nx_mec.MECWarning")

ROLES = ["latent", "adjusted", "selected"]


def text_of(G, **options):
    file = io.StringIO()
    nx_mec.write_graph(G, file, **options)
    return file.getvalue()


@pytest.mark.parametrize("label", ["u", 1, "a, b", "[a]", "# nx_mec_roles: latent"])
@pytest.mark.parametrize("others", [[], ["x"], [2, 3]])
@pytest.mark.parametrize("roles", [ROLES[:1], ROLES[1:2], ROLES])
def test_arrows_keep_roles(label, others, roles):
    G = nx.path_graph([label, *others], nx.DiGraph)
    G.nodes[label].update(dict.fromkeys(roles, True))
    assert nx.utils.graphs_equal(nx_mec.parse_graph(text_of(G)), G)


def test_other_comments_give_no_role():
    G = nx_mec.parse_graph("u # latent\n# v # nx_mec_roles: latent\nu -> x")
    assert dict(G.nodes(data=True)) == {"u": {}, "x": {}}


@pytest.mark.parametrize(
    "text", ["u # nx_mec_roles: latnet", "u -> x # nx_mec_roles: latent"]
)
def test_unclear_roles(text):
    with pytest.raises(nx_mec.ParseError, match=r"line 1: .*roles"):
        nx_mec.parse_graph(text)


@pytest.mark.parametrize("role", ROLES)
@pytest.mark.parametrize("format", ["csv", "tsv", "bnlearn", "gr"])
def test_a_format_without_roles(format, role):
    G = nx.DiGraph([(1, 2)] if format == "gr" else ["ab"])
    plain = text_of(G, format=format, directed=True)
    G.nodes[min(G)][role] = True
    with pytest.warns(nx_mec.InputWarning, match=f"cannot mark {min(G)!r} as {role}"):
        assert text_of(G, format=format, directed=True) == plain


def test_roles_that_tetrad_lacks():
    G = nx_mec.parse_graph("dag { u [latent, selected] z [adjusted] w [selected] }")
    with pytest.warns(nx_mec.InputWarning, match="mark 'z' as adjusted, or 'u' as sel"):
        text_of(G, format="tetrad")


@pytest.mark.parametrize(
    "twin",
    ["A-b c", "a-b\xa0c", "a-b  c", "a-b c ", "a\u2011b c", "a-b c\xad", "\uff41-b c"],
)
@pytest.mark.parametrize(
    "layout",
    [
        '"{}" -> x; "{}" -> y',
        'dag {{ "{}" -> x "{}" -> y }}',
        'digraph {{ "{}" "{}" }}',
    ],
)
def test_labels_that_look_alike(layout, twin):
    with pytest.warns(nx_mec.InputWarning, match="'a-b c' and .*spell them alike"):
        assert {"a-b c", twin} <= {*nx_mec.parse_graph(layout.format("a-b c", twin))}


@pytest.mark.parametrize("text", ["from,to\nAge,x\nage,y", "[Age][age]", "Age\nage->x"])
def test_case_in_other_formats(text):
    with pytest.warns(nx_mec.InputWarning, match="'Age' and 'age'"):
        nx_mec.parse_graph(text)


@pytest.mark.parametrize("text", ["X\nx\nX -> x", '"x²" -> x2', "é -> e"])
def test_labels_that_are_meant_to_differ(text):
    assert len(nx_mec.parse_graph(text)) == 2


def by_yed(format, labels):
    if format == "gml":
        nodes = "".join(
            f"node [ id {i} ]" if x is None else f'node [ id {i} label "{x}" ]'
            for i, x in enumerate(labels)
        )
        return f'Creator "yFiles"\ngraph [ directed 1 {nodes} ]'
    nodes = "".join(
        f'<node id="n{i}"><data key="d0">'
        '<ShapeNode xmlns="http://www.yworks.com/xml/graphml">'
        + ("" if x is None else f"<NodeLabel>{x}</NodeLabel>")
        + "</ShapeNode></data></node>"
        for i, x in enumerate(labels)
    )
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        '<key id="d0" for="node" yfiles.type="nodegraphics"/>'
        f'<graph edgedefault="directed">{nodes}</graph></graphml>'
    )


@pytest.mark.parametrize("format", ["gml", "graphml"])
@pytest.mark.parametrize("blank", [None, "", " "])
@pytest.mark.parametrize("count", [1, 2, 3])
def test_unlabelled_nodes_of_yed(format, blank, count):
    labels = ["a", "b"][: 3 - count] + [blank] * count
    with pytest.warns(nx_mec.InputWarning, match=r"no label for .*2'?, so"):
        assert len(nx_mec.parse_graph(by_yed(format, labels))) == 3
    assert list(nx_mec.parse_graph(by_yed(format, "abc"))) == [*"abc"]
