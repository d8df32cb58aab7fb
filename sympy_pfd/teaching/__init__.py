"""Worked solutions for students and teachers."""
