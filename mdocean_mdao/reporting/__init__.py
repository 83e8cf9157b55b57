"""Summaries, pages and diagrams."""
