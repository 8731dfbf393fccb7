"""Find the best identities over given primes, by Stormer's method.

scope     which sets of primes, from what the user asked for
smooth    the cotangents whose norms have only the primes of a set
circuits  the sets of those cotangents that give pi, within a bound on Lehmer's measure
estimates how long both take
shards    the search as steps for the engine, and its results, proved
formula   what is shown of each result
job       the search in a work folder, with its record
"""
