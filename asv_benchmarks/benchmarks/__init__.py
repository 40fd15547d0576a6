"""The asv benchmarks. ``docs/performance.md`` shows how to run them."""
