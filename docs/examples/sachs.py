"""Count and sample the equivalence class of a published network.

The structure is the protein signalling network of Sachs et al. (Science, 2005), as
the bnlearn repository gives it. With a file name as argument, this also draws it.
"""

import sys

import nx_mec

network = nx_mec.parse_graph("""
    Plcg -> PIP3 -> PIP2; Plcg -> PIP2
    PKC -> PKA -> Raf -> Mek -> Erk -> Akt
    PKC -> Raf; PKC -> Mek; PKC -> Jnk; PKC -> P38
    PKA -> Mek; PKA -> Erk; PKA -> Akt; PKA -> Jnk; PKA -> P38
""")

cpdag = nx_mec.essential_graph(network)
print("DAGs that observation cannot tell apart:", nx_mec.mec_size(cpdag))

dag = nx_mec.sample_dag(cpdag, seed=1)
print("One of them:", ", ".join(f"{u} -> {v}" for u, v in dag.edges))

print("The best node to experiment on:", nx_mec.best_intervention(cpdag, "minmax"))
after = nx_mec.interventional_essential_graph(network, ["Mek"])
print("DAGs left after an experiment on Mek:", nx_mec.mec_size(after))

if len(sys.argv) > 1:
    nx_mec.draw(after, probabilities=True).figure.savefig(sys.argv[1], dpi=110)
