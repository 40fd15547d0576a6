"""What NetworkX learns of the backend when it is imported. Keep this import-free."""

NETWORKX_FUNCTIONS = (
    "chordal_graph_cliques",
    "chordal_graph_treewidth",
    "complete_to_chordal_graph",
    "is_chordal",
    "junction_tree",
    "moral_graph",
    "v_structures",
)


def get_info() -> dict[str, object]:
    return {
        "backend_name": "mec",
        "project": "nx_mec",
        "package": "nx_mec",
        "short_summary": "Chordal graphs and Markov equivalence classes, compiled.",
        "functions": {name: {} for name in NETWORKX_FUNCTIONS},
    }
