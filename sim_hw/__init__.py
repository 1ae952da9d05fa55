"""Servers that behave like the instruments on the wire, and the physics between them."""
