"""A search that climbs towards the inputs at which a method most underestimates its error."""
