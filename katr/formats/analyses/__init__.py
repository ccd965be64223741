"""The analyses of forms and of running text, as objects and in each format."""
