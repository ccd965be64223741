"""What each kind of evidence is worth. The same for all languages; `bench/tuning.py` fits them."""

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
    """The logarithm of a model's vote is the sum of its likeness and its misfit, so weighted."""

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
    like_all_forms: float
    like_forms_of_cell: float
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
        two_last_letters=-0.09,
        further_last_letters=0.15,
        rarity_of_end=0.42,
        rarity_of_start=0.3,
        end_of_shape=0.17,
        last_vowel=0.87,
        same_shape=0.09,
        letters_in_common=1.95,
        other_length=-0.64,
        other_case_or_spacing=0.09,
        other_endings=-1.18,
        other_beginnings=-0.57,
        other_forms=-4.45,
        unshared_cells=-3.16,
    ),
    misfit=-0.58,
    abstention=0.83,
)
END = Ballot(
    likeness=Likeness(
        two_last_letters=0.11,
        further_last_letters=0.19,
        rarity_of_end=0.44,
        rarity_of_start=-0.06,
        end_of_shape=0.21,
        last_vowel=0.78,
        same_shape=0.27,
        letters_in_common=1.61,
        other_length=-0.73,
        other_case_or_spacing=-0.35,
        other_endings=-5.23,
        other_beginnings=-0.66,
        other_forms=-0.5,
        unshared_cells=-2.67,
    ),
    misfit=-0.74,
    abstention=0.86,
)
START = Ballot(
    likeness=Likeness(
        two_last_letters=0.44,
        further_last_letters=0.04,
        rarity_of_end=-0.08,
        rarity_of_start=0.65,
        end_of_shape=-0.0,
        last_vowel=0.14,
        same_shape=1.08,
        letters_in_common=2.34,
        other_length=-1.01,
        other_case_or_spacing=-1.2,
        other_endings=0.54,
        other_beginnings=-5.84,
        other_forms=-1.56,
        unshared_cells=-4.04,
    ),
    misfit=-0.13,
    abstention=-0.15,
)
EVIDENCE = Evidence(
    typical_whole=0.25,
    log_best_whole=0.19,
    mean_whole=-2.06,
    best_whole=0.62,
    typical_in_parts=0.7,
    log_best_in_parts=0.44,
    mean_in_parts=-1.02,
    best_in_parts=1.19,
    nearest_agree=0.9,
    like_all_forms=0.22,
    like_forms_of_cell=0.06,
    length=0.19,
    is_a_known_form=-0.66,
)
TRUST = Trust(lead=0.41, typical_in_parts=0.47, best_link=1.56, sources=0.65, constant=-1.17)
