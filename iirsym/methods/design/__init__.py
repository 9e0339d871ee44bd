"""Design from specifications: a module for each stage, put in order by `task`."""
