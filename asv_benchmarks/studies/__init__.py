"""Statistical studies on simulated data. `__main__` lists the parts."""
