"""The power series for parameters of any size, in the forms that Euler's and Pfaff's transformations give it."""
