"""The averaged and exact optimal control problems. Importing this package compiles nothing."""
