"""Columns of values, the selections of rows that they are for, and how they are lined up."""
