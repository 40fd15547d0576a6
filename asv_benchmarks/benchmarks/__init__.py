"""The asv benchmarks. ``docs/contributing.md`` shows how to run them."""
