"""The problem, its verification, the file readers and the generator."""
