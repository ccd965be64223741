"""Text in every script: bytes to text and back, normal form, width and wording."""
