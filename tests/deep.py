"""An invented agglutinative theory, whose two nouns have 10 + 10,000 cells each."""

DEEP = """\
#vars $a: a0 a1 a2 a3 a4 a5 a6 a7 a8 a9 .
#vars $b: b0 b1 b2 b3 b4 b5 b6 b7 b8 b9 .
#vars $c: c0 c1 c2 c3 c4 c5 c6 c7 c8 c9 .
#vars $d: d0 d1 d2 d3 d4 d5 d6 d7 d8 d9 .
#vars $suffix: $a $b $c $d .
#show <$a> <$a $b $c $d> .
#hide Noun Chain .
Noun: <> == "<root>" Chain .
Chain: <> ==  <$suffix> == $suffix <> .
House: <> == Noun  <root> == ev .
Hand: <> == Noun  <root> == el .
"""
