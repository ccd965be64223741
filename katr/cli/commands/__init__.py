"""The commands of `katr`, under their headings in the help."""

# Each command is `command` in the module of its name, which is imported only when it runs.
COMMANDS = {
    "Word forms": [
        "generate",
        "query",
        "analyze",
        "lookup",
        "gloss",
        "list",
    ],
    "Writing a theory": [
        "explain",
        "check",
        "test",
        "fit",
        "diff",
        "graph",
        "fmt",
        "repl",
        "serve",
    ],
    "Paradigm charts": ["chart"],
    "Compiled theories": [
        "compile",
        "disasm",
    ],
}
