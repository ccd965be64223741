"""Features and word classes, and their tags in UniMorph, GiellaLT and the other tag sets."""
