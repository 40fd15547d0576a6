"""Between the caller's graphs and the core's integers. Private: see `nx_mec`."""
