"""What the data and last year say about the estimate. Arithmetic only."""
