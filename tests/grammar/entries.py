"""Trying a new word's entry in a bundled grammar."""


def is_refused(theory, entry):
    """Whether the entry gets no form, and one warning that names it."""
    warnings = []
    extended = theory.extended(f"{entry} name=New")
    forms = list(extended.generate("New", on_formless=warnings.extend))
    return not forms and [warning.subject for warning in warnings] == ["New"]
