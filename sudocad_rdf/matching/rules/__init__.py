"""Reading rule sets, checking them, and describing them in the graph."""
