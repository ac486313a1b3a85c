"""The graph, or a part of it, as a file that opens offline with its ontology."""
