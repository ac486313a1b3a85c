"""Bringing the stores of earlier releases to today's format."""
