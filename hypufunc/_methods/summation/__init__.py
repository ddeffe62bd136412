"""What the methods are built from: recurrences, local series, and values with their errors."""
