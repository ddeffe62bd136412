"""The methods for large parameters."""
