"""Plain Python around Arb: values that are proved, limits, and when to give up."""
