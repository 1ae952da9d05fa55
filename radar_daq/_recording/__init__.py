"""Recordings: one self-describing HDF5 file for each capture."""
