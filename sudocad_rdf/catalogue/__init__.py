"""The records and authorities that a store holds: their indexes, their profiles, and where each link leads."""
