"""Pictures of graphs and of distributions over DAGs, in figures and in notebooks.

`_content` decides what a `Picture` shows, and `_rendering` paints it.

Imports `_classes` and all below it.
"""
