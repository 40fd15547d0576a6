# Plain compiled Python: the cells are lists, and loops over them are most of the work.
