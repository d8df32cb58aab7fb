"""The search for the shortest equal form."""
