"""The subcommands of `katr`, gathered by subject. `COMMANDS` in katr/cli lists them."""
