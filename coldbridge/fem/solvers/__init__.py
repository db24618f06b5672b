"""Solvers for symmetric positive definite systems that are given cell by cell."""
