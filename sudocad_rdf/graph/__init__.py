"""The RDF view of a store: queries, exports and replay."""
