"""This package finds which rule gave each letter of a form, and makes glosses from that.

It reads a derivation, and evaluates nothing. Each file builds on those above it:

    origins.py        letters that know the rule that wrote them
    following.py      from a derivation to such letters
    segmentation.py   from letters to pieces, each of which one rule contributed
    morphs.py         from pieces to a stem and its affixes
    cutting.py        from a theory's cell to the morphs of its forms
    word_glosses.py   from morphs to the gloss of each word
    examples.py       a glossed example, as text, LaTeX and HTML
    glosser.py        from a sentence or a paradigm to examples
"""
