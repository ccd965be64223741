"""The interactive prompt of `katr repl`."""
