"""The NetworkX backend ``mec``. Private: use it through NetworkX's dispatcher."""
