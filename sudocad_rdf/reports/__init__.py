"""Explanations, tables and reports, with the one template environment and the one catalogue of translations."""
