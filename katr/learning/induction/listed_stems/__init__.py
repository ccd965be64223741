"""Prefixes first, then stem zones, then classes. Each change in a stem is a listed stem."""
