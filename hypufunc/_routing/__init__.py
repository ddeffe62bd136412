"""Traced code that moves points: blocks, runs, lists and the order of the ladder. It knows no formula."""
