"""Scores a table of links against a table of labels, with the measures of the 2012 paper."""
