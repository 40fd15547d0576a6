"""Measurements of nx_mec. Run each command from the repository's root.

``python -m asv_benchmarks.peers``
    Speed and memory, beside other libraries and earlier releases.
``python -m asv_benchmarks.studies``
    How often the statistical answers are right, on simulated data.
``python -m asv_benchmarks.limits``
    Whether every public function keeps the stated limits on awkward input.
``python -m asv_benchmarks.refit``
    The prices by which ``samples=`` chooses between exact work and samples.

`benchmarks` defines the jobs that asv and `peers` time, and `support` holds what the
commands share.
"""
