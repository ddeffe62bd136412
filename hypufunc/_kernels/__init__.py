"""Traced code that joins the methods to the workspace: exact cases, rungs, verdicts and the relatives of F."""
