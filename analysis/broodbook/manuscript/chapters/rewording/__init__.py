"""Puts the wording of authors and editors in place of generated sentences, for as long as their findings hold."""
