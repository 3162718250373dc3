"""Each module here fits `graph.Format`, and reads one format of graph file."""
