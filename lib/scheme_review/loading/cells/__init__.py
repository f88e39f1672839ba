"""A saved file to cells that know their place, however it was saved."""
