"""One commodity as a plain flow graph, solved by the network simplex."""
