"""A literal and slow reading of docs/language.md, to check the compiler and the machine against.

It shares only the parser with the product.
"""
