# cython: language_level=3, auto_pickle=False
"""Follows the references in values: to find the instances in them, and those that come into a model with them."""

cimport cython
from cpython.object cimport PyObject_TypeCheck, PyTypeObject

from express_meta.accelerator.instances cimport Storage

cdef extern from "Python.h":
    int Py_EnterRecursiveCall(const char* where) except -1
    void Py_LeaveRecursiveCall()

cdef enum:
    DEEPEST = 64

cdef object MANY_IDS = 1LL << 50  # Python says what happens near the highest id that a file can have.


cdef inline bint is_leaf(value) noexcept:
    return value is None or type(value) is float or type(value) is str or type(value) is int or type(value) is bool


@cython.final
cdef class Walker:
    """`typed` is the class of a value under a keyword. `placeholders` are the classes that stand for instances."""

    cdef object typed
    cdef tuple unusual

    def __init__(self, typed, tuple placeholders):
        self.typed, self.unusual = typed, (typed, tuple, *placeholders)
        if not all([isinstance(cls, type) for cls in self.unusual]):
            raise TypeError("expected classes")

    def instances_in(self, values, kinds=Storage):
        cdef list found = []
        self.collect(values, kinds, found)
        return found

    cdef int collect(self, values, kinds, list found) except -1:
        for value in values:
            if is_leaf(value):
                continue
            if isinstance(value, kinds):
                found.append(value)
                continue
            if not isinstance(value, (list, tuple)):
                if not isinstance(value, self.typed):
                    continue
                value = (value.value,)
            if Py_EnterRecursiveCall(" in a value"):
                return -1
            try:
                self.collect(value, kinds, found)
            finally:
                Py_LeaveRecursiveCall()
        return 0

    def newcomers(self, population, roots):
        """The instances in no model that `roots` lead to, each after those that it refers to.

        None if they cannot simply move in: one is of another registry, or has a placeholder or an instance of
        another model in its values.
        """
        cdef list found = [], pending = [], path, targets
        cdef set seen
        cdef Storage instance
        registry = population.registry
        if not self.outside(roots, population, pending, 0):
            return None
        if len(pending) == 1:  # Most often it is one instance, which refers only to those of the model.
            targets = self.targets_of(pending[0], population, registry)
            if not targets:
                return None if targets is None else pending
        seen, path = set(), [(None, iter(pending))]
        while path:
            for instance in path[-1][1]:
                if instance not in seen:
                    seen.add(instance)
                    targets = self.targets_of(instance, population, registry)
                    if targets is None:
                        return None
                    if targets:
                        path.append((instance, iter(targets)))
                        break
                    found.append(instance)
            else:
                found.append(path.pop()[0])
        found.pop()
        return found

    def join(self, population, root):
        """Add one instance as `Population.take_in` does, if it can simply move in. Returns whether it has."""
        if not isinstance(root, Storage) or (<Storage>root)._population is not None:
            return False
        if population.referrers is not None or population.observers or population.text_indexes:
            return False
        if not population.results.is_empty:
            return False
        cdef list found = self.targets_of(<Storage>root, population, population.registry)
        if found is None:
            return False
        if found:
            found = self.newcomers(population, [root])
        else:
            found.append(root)
        first = population.next_id
        if found is None or first >= MANY_IDS:
            return False
        stop = population.next_id = <long long>first + len(found)
        place_all(found, population, first)
        (<list?>population.latest).extend(found)
        journal = population.journal
        if journal._open is not None:
            journal.note_arrival(first, stop)
            return True
        step = ((journal.version, first, stop),)
        journal.version = next(journal._versions)
        journal._on_change()
        journal.done.append(step)
        journal.undone.clear()
        return True

    cdef list targets_of(self, Storage instance, population, registry):
        cdef list targets = []
        if instance._stored is None or (<object>type(instance))._binding.registry is not registry:
            return None
        return targets if self.outside(instance._stored, population, targets, 0) else None

    cdef bint outside(self, values, population, list found, int depth) except -1:
        """Add the instances among `values` that are in no model. Returns whether all the rest can stay as it is."""
        for value in values:
            if is_leaf(value):
                continue
            if isinstance(value, list):
                if depth > DEEPEST or not self.outside(value, population, found, depth + 1):
                    return False
            elif isinstance(value, Storage):
                if (<Storage>value)._population is None:
                    found.append(value)
                elif (<Storage>value)._population is not population:
                    return False
            else:
                for cls in self.unusual:
                    if PyObject_TypeCheck(value, <PyTypeObject*>cls):
                        return False
        return True


cpdef place_all(instances, population, long long first):
    """Give new instances their model, and ids from `first` on."""
    cdef Storage instance
    for each in instances:
        instance = <Storage?>each
        instance._population, instance._id, instance._row = population, first, -1
        first += 1
