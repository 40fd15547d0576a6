"""What NetworkX learns of the backend when it is imported. Keep this import-free."""

NETWORKX_FUNCTIONS = (
    "chordal_graph_cliques",
    "chordal_graph_treewidth",
    "complete_to_chordal_graph",
    "find_minimal_d_separator",
    "is_chordal",
    "is_d_separator",
    "is_minimal_d_separator",
    "junction_tree",
    "moral_graph",
    "v_structures",
)


def get_info() -> dict[str, object]:
    return {
        "backend_name": "mec",
        "project": "nx_mec",
        "package": "nx_mec",
        "short_summary": "d-separation, chordal graphs and Markov equivalence, "
        "compiled.",
        "functions": {name: {} for name in NETWORKX_FUNCTIONS},
    }
