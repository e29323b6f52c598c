"""The editors of a disease, in stages or as equations, and of the measures against it."""
