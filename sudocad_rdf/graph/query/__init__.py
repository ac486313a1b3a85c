"""SPARQL over a store: for the command line, for the endpoint, and as quality checks."""
