"""The one grouping, which says which mentions are one person and which records are one work."""
