"""The classes of atoms that #vars declares."""

from dataclasses import dataclass

from katr.syntax.tree import Variable


@dataclass(frozen=True)
class AtomClass:
    """The listed `atoms`, in order; or, if the class is open, every atom but those."""

    atoms: tuple = ()
    is_open: bool = False

    def __contains__(self, atom):
        return (atom in self.atoms) != self.is_open

    def among(self, path):
        """The members that are in `path`, in the order in which a set rule tries them."""
        candidates = dict.fromkeys(path) if self.is_open else self.atoms
        return [atom for atom in candidates if atom in self and atom in path]

    def combine(self, operator, other):
        holds = {
            "+": lambda mine, theirs: mine or theirs,
            "-": lambda mine, theirs: mine and not theirs,
            "*": lambda mine, theirs: mine and theirs,
        }[operator]
        is_open = holds(self.is_open, other.is_open)
        mentioned = dict.fromkeys(self.atoms + other.atoms)
        if self.is_open and not is_open:
            mentioned = other.atoms  # the atoms that an open class excludes give it no order
        atoms = [atom for atom in mentioned if holds(atom in self, atom in other) != is_open]
        return AtomClass(tuple(atoms), is_open)


NOTHING = AtomClass()
EVERYTHING = AtomClass(is_open=True)


def declared_class(name, declarations):
    """The class of `$name`, given all the #vars statements of a theory."""
    own = [declaration for declaration in declarations if name in declaration.names]
    if not own or any(declaration.terms is None for declaration in own):
        return EVERYTHING
    whole = NOTHING
    for steps in (steps for declaration in own for steps in declaration.terms):
        term = NOTHING
        for step in steps:
            operand = NOTHING
            for member in step.members:
                if isinstance(member, Variable):
                    operand = operand.combine("+", declared_class(member.name, declarations))
                else:
                    operand = operand.combine("+", AtomClass((member,)))
            term = term.combine(step.operator, operand)
        whole = whole.combine("+", term)
    return whole
