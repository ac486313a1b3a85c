"""Fitting the model to a store's own links, and to the batch at hand."""
