# cython: language_level=3, auto_pickle=False, binding=False
"""The compiled equivalent of `rules.runtime.state`, and what the other modules for rules share."""

cdef object traits_by_class = {}


def connect(table):
    """Take the table that gives the traits of a class."""
    global traits_by_class
    traits_by_class = table


cdef int traits(value) except -1:
    return looked_up(traits_by_class, type(value))


cdef class Table(dict):
    def __init__(self, compute):
        self.compute = compute

    def __missing__(self, key):
        return self.setdefault(key, self.compute(key))


cdef class RunState:
    def __cinit__(self):
        self.reads, self.asked = set(), set()


cdef class Elements(list):
    def __cinit__(self):
        self.lower_bound = 0


cdef class Constructed:
    def __init__(self, values):
        self._values = values
