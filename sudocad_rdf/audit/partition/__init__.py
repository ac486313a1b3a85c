"""Partitioning semantics (Guizol and Croitoru, 2014) and preferences between criteria (Guizol et al., 2011).

They judge a grouping, and choose among those that the criteria suggest.
Only `facts` knows about catalogues. Elsewhere objects are numbers, and criteria are names.
"""
