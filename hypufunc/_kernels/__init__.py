"""Traced code that joins the methods to the workspace: exact cases, rungs, tables and the relatives of F."""
