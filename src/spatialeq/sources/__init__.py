"""One reader for each publisher's format: a file in, a tidy table out."""
