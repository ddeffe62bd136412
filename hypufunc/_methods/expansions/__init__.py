"""The methods that can be run by name."""
