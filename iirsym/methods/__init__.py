"""The textbook: a module for each method, a small function for each stage."""
