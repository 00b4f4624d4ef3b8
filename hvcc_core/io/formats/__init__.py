"""Containers: CSV text, zips and workbooks, to and from rows of cells."""
