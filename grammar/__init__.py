"""The bundled theories and the grammar of the language, installed as `katr.grammar`."""
