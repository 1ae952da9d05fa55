"""Radar acquisition and ISAR imaging: the application."""
