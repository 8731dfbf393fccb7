"""From text to identities. Each part of a text is checked, known not to be data, or reported.

markup      plain characters for typography, HTML and TeX's decorations
lines       comments, front matter, rules, prompts, list numbers and far text come off
tokens      the one tokenizer
statements  which lines belong together
unknowns    which words are mathematics, and so part of any formula that they touch
formulae    where in a statement the formulae are; `prose` vouches for the rest
sides       a formula's sides, each read by itself
grammar     the one grammar, which yields the sums of `linear`
claims      the identities that a formula's sides claim
columns     the column form
limits      what is refused, and the count of work that every stage adds to
reader      all of these in turn
"""
