import katr
from katr.authoring import fit


def triples(*lines):
    return [dict(zip(("lemma", "form", "features"), line.split(), strict=True)) for line in lines]


def test_a_further_stem_is_given_only_where_it_is_needed():
    table = triples(
        "saltō saltās V;IND;PRS;2;SG",
        "saltō saltāvī V;IND;PST;PFV;1;SG",
        "pingō pingis V;IND;PRS;2;SG",
        "pingō pīnxī V;IND;PST;PFV;1;SG",
    )
    assert fit(katr.load("latin"), table).to_csv().splitlines() == [
        "name,parent,root,stem perfect",
        "saltō,VerbA,salt,",
        "pingō,VerbC,ping,pīnx",
    ]
