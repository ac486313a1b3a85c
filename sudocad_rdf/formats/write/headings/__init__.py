"""Compare a linked heading with its authority's, and word the authority's as the record would."""
