"""The bounds of the machine's caches. Past any of them it takes a slower route to the same rows."""


class CacheSizes:
    """Tests set smaller ones on an instance, to reach each bound with a small theory."""

    cache_bytes = 48 << 20
    """All that is remembered between lexemes. Past that, the larger part of it is dropped."""
    memo_words = 1 << 18
    """An evaluator's memo: small enough to stay in the processor's cache, for the most part."""
    chunk_atoms = 256
    """The atoms that one hole may stand for."""
    pending_atoms = 16
    """The atoms that a scanning node may look ahead."""
    segment_letters = 128
    """The letters that are rewritten and remembered as one."""
    feature_values = 32
    """The values that a run may have in one shape, and still be a feature because they recur."""
    template_guards = 128
    """The guards on the way to one template."""
    partial_matches = 512
    """The matches of rewrites that may be under way at one place in a form."""
    section_cells = 8192
    """The cells of one scheme."""
    schemes = 32
    """The schemes that a section may make before it must show that they are reused."""
    rivals = 16
    """The variants of one cell in a scheme, if their stems differ. Each pair is compared."""
    flat_tails = 128
    """The tails of a node that is a plain list. A larger one leads to others."""
    uses_before_joining = 32
    """The uses of a template or a residual call before its neighbouring atoms are made one run."""
    credit = 16_384
    """What a scanning node, or the cascade, may learn before it must show that it is reused."""
