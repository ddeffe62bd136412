"""Traced code that moves points: blocks, the driver and the order of the ladder. It knows no formula."""
