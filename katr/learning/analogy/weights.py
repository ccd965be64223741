"""Each kind of evidence has one weight for all languages, which `bench/tuning.py` fits."""

from __future__ import annotations

from typing import NamedTuple


class Likeness(NamedTuple):
    """How a model's form compares with the word's, and how the two words inflect."""

    two_last_letters: float
    further_last_letters: float
    rarity_of_end: float
    rarity_of_start: float
    end_of_shape: float
    last_vowel: float
    same_shape: float
    letters_in_common: float
    other_length: float
    other_case_or_spacing: float
    other_endings: float
    other_beginnings: float
    other_forms: float
    unshared_cells: float


class Ballot(NamedTuple):
    """The weights of a vote, whose logarithm is the sum of a model's likeness and its misfit."""

    likeness: Likeness
    misfit: float
    abstention: float
    """The logarithm of the vote for a form that no model gives."""


class Evidence(NamedTuple):
    """What speaks for a form: its shares of the votes from each known cell, and how it looks.

    A typical share is the mean of the logarithms.
    """

    typical_whole: float
    log_best_whole: float
    mean_whole: float
    best_whole: float
    typical_in_parts: float
    log_best_in_parts: float
    mean_in_parts: float
    best_in_parts: float
    nearest_agree: float
    like_other_forms: float
    length: float
    is_a_known_form: float


class Trust(NamedTuple):
    """What tells whether the best form is right. The sum is the logarithm of the odds."""

    lead: float
    typical_in_parts: float
    best_link: float
    sources: float
    constant: float


WHOLE = Ballot(
    likeness=Likeness(
        two_last_letters=-0.07,
        further_last_letters=0.15,
        rarity_of_end=0.42,
        rarity_of_start=0.31,
        end_of_shape=0.17,
        last_vowel=0.87,
        same_shape=0.06,
        letters_in_common=1.95,
        other_length=-0.69,
        other_case_or_spacing=0.07,
        other_endings=-1.13,
        other_beginnings=-0.57,
        other_forms=-4.58,
        unshared_cells=-3.17,
    ),
    misfit=-0.59,
    abstention=0.81,
)
END = Ballot(
    likeness=Likeness(
        two_last_letters=0.11,
        further_last_letters=0.16,
        rarity_of_end=0.44,
        rarity_of_start=-0.09,
        end_of_shape=0.22,
        last_vowel=0.77,
        same_shape=0.27,
        letters_in_common=1.68,
        other_length=-0.72,
        other_case_or_spacing=-0.5,
        other_endings=-5.18,
        other_beginnings=-0.66,
        other_forms=-0.56,
        unshared_cells=-2.67,
    ),
    misfit=-0.73,
    abstention=0.86,
)
START = Ballot(
    likeness=Likeness(
        two_last_letters=0.55,
        further_last_letters=0.11,
        rarity_of_end=-0.13,
        rarity_of_start=0.64,
        end_of_shape=-0.03,
        last_vowel=0.13,
        same_shape=1.2,
        letters_in_common=2.34,
        other_length=-1.26,
        other_case_or_spacing=-1.31,
        other_endings=0.57,
        other_beginnings=-5.78,
        other_forms=-1.68,
        unshared_cells=-4.02,
    ),
    misfit=-0.12,
    abstention=-0.29,
)
EVIDENCE = Evidence(
    typical_whole=0.27,
    log_best_whole=0.22,
    mean_whole=-1.85,
    best_whole=1.55,
    typical_in_parts=0.77,
    log_best_in_parts=0.28,
    mean_in_parts=-1.37,
    best_in_parts=0.72,
    nearest_agree=0.77,
    like_other_forms=0.23,
    length=0.15,
    is_a_known_form=-0.64,
)
TRUST = Trust(lead=0.44, typical_in_parts=0.44, best_link=1.48, sources=0.74, constant=-1.37)
