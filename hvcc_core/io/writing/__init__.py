"""Writing datasets, and writing any file so that it is never left half done."""
