"""Speed and memory beside peers. `__main__` lists the parts."""
