"""The numerical methods behind `eigenpairs` and `heat`."""
