"""The eigensolvers, and the choice between them."""
