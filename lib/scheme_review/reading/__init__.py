"""Files to the objects of `review`, with errors that give the place."""
