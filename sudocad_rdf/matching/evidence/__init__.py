"""Candidates, and the facts that criteria read: what documents share, how rare that is, and who wrote what."""
