"""Methods that combine values of F at nearby parameters."""
