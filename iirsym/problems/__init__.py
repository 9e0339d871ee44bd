"""The problem file and the table of tasks."""
