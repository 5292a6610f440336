"""The methods that compute exp(−tL)h, and the choice between them."""
