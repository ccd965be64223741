"""What `Theory` is made of: running machines, and reading a program for the tools."""
