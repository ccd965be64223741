"""A literal and slow evaluator of docs/language.md, to check the compiler and the machine.

It shares only the parser with the product.
"""
