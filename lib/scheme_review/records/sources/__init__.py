"""The files in `records/`, however they were saved, as typed rows under our column names."""
