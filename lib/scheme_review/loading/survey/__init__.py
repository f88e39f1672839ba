"""What the files in `data/` are, worked out once by `init` and written into `review.yml`."""
