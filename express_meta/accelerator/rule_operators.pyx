# cython: language_level=3, auto_pickle=False, binding=False
"""The usual cases of the operators in `rules.runtime`. Every other case goes to the Python function.

Each gives what that function gives, and charges the budget as much.
"""

cimport cython
from cpython.list cimport PyList_Append, PyList_GET_ITEM, PyList_GET_SIZE, PyList_SetSlice
from cpython.long cimport PyLong_AsLongAndOverflow
from cpython.number cimport PyNumber_Add, PyNumber_Multiply, PyNumber_Subtract  # Cython's own lose the sign of 0.0.
from cpython.object cimport PyObject
from libc.math cimport sqrt as root

from express_meta.accelerator.rule_state cimport *

cdef enum:
    SMALL = 16  # As `rules.runtime.sets._SMALL`.
    WIDE = 1 << 30  # No integer from here on is taken, so that nothing overflows.

cdef dict python = {}, kinds = {}, classes = {}
cdef object UNKNOWN


def connect(dict operations not None, dict collections not None):
    """Take the Python operations, and the class of `Elements` for each kind of aggregate."""
    global UNKNOWN
    python.update(operations)
    UNKNOWN = operations["UNKNOWN"]
    for kind, cls in collections.items():
        kinds[kind] = traits(empty(cls))
        classes[kinds[kind]] = cls


cdef inline long small(value) except? -1:
    """An `int` as it is, and WIDE for anything else."""
    cdef int overflow = 0
    if type(value) is not int:
        return WIDE
    cdef long number = PyLong_AsLongAndOverflow(value, &overflow)
    return WIDE if overflow or not -WIDE < number < WIDE else number


cdef inline bint is_number(value) except -1:
    return type(value) is float or small(value) != WIDE


cdef inline bint comparable(left, right) except -1:
    return (is_number(left) and is_number(right)) or (type(left) is str and type(right) is str)


cdef inline int kind_of(value) except -1:
    """Its kind of aggregate, or 0. Where this is not 0, the value is a list."""
    return traits(value) & AGGREGATE if isinstance(value, list) else 0


cdef inline bint holds(elements, value) noexcept:
    cdef Py_ssize_t at
    for at in range(PyList_GET_SIZE(elements)):
        if PyList_GET_ITEM(elements, at) == <PyObject *>value:
            return True
    return False


cdef inline Elements collection(int kind, elements):
    cdef Elements made = empty(classes[kind])
    PyList_SetSlice(made, 0, 0, elements)
    return made


def element(base, index):
    cdef long at = small(index)
    if at == WIDE or not kind_of(base) & ~ARRAY:
        return python["element"](base, index)
    return <object>PyList_GET_ITEM(base, at - 1) if 0 < at <= PyList_GET_SIZE(base) else None


def single(value):
    return python["single"](value) if isinstance(value, list) else value


def shared(value):
    if isinstance(value, Elements):
        (<Elements>value).private = False
    return value


def shaped(value, kind, lower, upper, each):
    if not isinstance(value, list):
        return value
    cdef int wanted = kinds[kind], found = kind_of(value)
    cdef bint same_kind = wanted == found or wanted == INITIALIZER
    cdef Elements made
    if each is None and wanted != ARRAY:
        if same_kind and upper is None and (lower is None or small(lower) == 0):
            return value
        if wanted != SET or same_kind or PyList_GET_SIZE(value) == 0 or are_few_instances(value):
            if lower is None and not same_kind:
                return collection(wanted, value)
            if type(lower) is int and (upper is None or type(upper) is int):
                made = collection(wanted, value)
                made.lower_bound, made.upper_bound = lower, upper
                return made
    return python["shaped"](value, kind, lower, upper, each)


cdef bint are_few_instances(elements) except -1:
    """Whether a list has only a few elements, all of them different instances."""
    cdef list seen = []
    for each in <list>elements:
        if len(seen) == SMALL or traits(each) != INSTANCE or holds(seen, each):
            return False
        seen.append(each)
    return True


def query(RunState run not None, source, keeps):
    cdef int kind = kind_of(source)
    if not kind & ~ARRAY:
        return python["query"](run, source, keeps)
    spend(run, PyList_GET_SIZE(source))
    cdef Elements kept = empty(classes[kind])
    for each in <list>source:
        if keeps(each):
            PyList_Append(kept, each)
    return kept


@cython.final
@cython.freelist(8)
cdef class Count:
    cdef RunState run
    cdef long at, last

    def __iter__(self):
        return self

    def __next__(self):
        if self.run is None or self.at > self.last:
            raise StopIteration
        spend(self.run, 1)
        self.at += 1
        return self.at - 1


def counted(RunState run not None, first, last, step):
    cdef Count count = Count.__new__(Count)
    count.run, count.at, count.last = run, small(first), small(last)
    if count.at == WIDE or count.last == WIDE or small(step) != 1:
        return python["counted"](run, first, last, step)
    return count


cdef Elements writable(RunState run, aggregate, int kind):
    """An unshared aggregate with these elements; None unless that is quick and costs no step."""
    if not kind & (LIST | BAG | SET) or not isinstance(aggregate, Elements):
        return None
    cdef Elements given = aggregate, copy
    if given.private:
        return given
    if PyList_GET_SIZE(given) >= SMALL or run.steps < 0:
        return None
    copy = collection(kind, given)
    copy.lower_bound, copy.upper_bound, copy.private = given.lower_bound, given.upper_bound, True
    return copy


cdef bint absorb(RunState run, Elements target, int kind, operand) except -1:
    """Add a plain value, or a list of instances. False if nothing was done, as that is another case."""
    cdef int found = traits(operand)
    cdef Py_ssize_t count = 1
    if found & (NO_VALUE | DEFINED):
        return False
    if isinstance(operand, list):
        if operand is target or (PyList_GET_SIZE(target) and isinstance((<list>target)[0], list)):
            return False
        for each in <list>operand:
            if traits(each) != INSTANCE:
                return False
        count = PyList_GET_SIZE(operand)
    cdef Py_ssize_t size = PyList_GET_SIZE(target)
    if kind == SET and target.keys is None:
        if size >= SMALL:
            return False
        if size + count >= SMALL or not found & (INSTANCE | AGGREGATE):
            if any([isinstance(each, list) for each in <list>target]):
                return False
            target.keys = set(<object>target)
    if count > SMALL:
        run.allocate(count, beside=size)
    if isinstance(operand, list):
        for each in <list>operand:
            put(target, kind, each)
    else:
        put(target, kind, operand)
    return True


cdef inline int put(Elements target, int kind, value) except -1:
    if kind != SET:
        target.keys = None
    elif holds(target, value) if target.keys is None else value in target.keys:
        return 0
    elif target.keys is not None:
        target.keys.add(value)
    return PyList_Append(target, value)


def accumulate(RunState run not None, held, *operands):
    cdef int kind
    cdef Elements target
    for operand in operands:
        kind = kind_of(held)
        target = writable(run, held, kind)
        if target is not None and absorb(run, target, kind, operand):
            held = target
        else:
            held = python["accumulate"](run, held, operand)
    return held


def with_element(RunState run not None, base, index, value):
    cdef long at = small(index)
    cdef Elements changed = writable(run, base, kind_of(base))
    if changed is None or at == WIDE or not 0 < at <= PyList_GET_SIZE(changed):
        return python["with_element"](run, base, index, value)
    changed.keys = None
    PyList_SetSlice(changed, at - 1, at, [value])
    return changed


def add(RunState run not None, left, right):
    if is_number(left) and is_number(right):
        return PyNumber_Add(left, right)
    cdef Elements union
    if kind_of(left) == SET and PyList_GET_SIZE(left) < SMALL and run.steps >= 0:
        union = collection(SET, left)
        if absorb(run, union, SET, right):
            return union
    return python["add"](run, left, right)


def subtract(run, left, right):
    if is_number(left) and is_number(right):
        return PyNumber_Subtract(left, right)
    return python["subtract"](run, left, right)


def multiply(run, left, right):
    if is_number(left) and is_number(right):
        return PyNumber_Multiply(left, right)
    return python["multiply"](run, left, right)


def sqrt(value):
    return root(value) if type(value) is float and <double>value >= 0 else python["sqrt"](value)


def real(value):
    return float(value) if type(value) is int else value


def truth(value):
    return value if value is True or value is False else python["truth"](value)


def negation(value):
    return value is False if value is True or value is False else python["negation"](value)


def equal(run, left, right):
    return left == right if comparable(left, right) else python["equal"](run, left, right)


def same(run, left, right):
    if traits(left) == INSTANCE == traits(right):
        return left is right
    return left == right if comparable(left, right) else python["same"](run, left, right)


def less(run, left, right):
    return left < right if comparable(left, right) else python["less"](run, left, right)


def greater(run, left, right):
    return right < left if comparable(left, right) else python["greater"](run, left, right)


def at_most(run, left, right):
    return not right < left if comparable(left, right) else python["at_most"](run, left, right)


def at_least(run, left, right):
    return not left < right if comparable(left, right) else python["at_least"](run, left, right)


cpdef member(run, value, aggregate):
    cdef bint is_instance = traits(value) == INSTANCE
    if isinstance(aggregate, list) and (is_instance or type(value) is str):
        if PyList_GET_SIZE(aggregate) <= SMALL:
            found = holds(aggregate, value) if is_instance else value in aggregate
            return True if found else UNKNOWN if holds(aggregate, None) else False
        if isinstance(aggregate, Elements) and (keys := (<Elements>aggregate).keys) is not None:
            return True if value in keys else UNKNOWN if None in keys else False
    return python["member"](run, value, aggregate)


def asked_member(RunState run not None, value, aggregate):
    if isinstance(value, list):
        return python["asked_member"](run, value, aggregate)
    run.asked.add(value)
    return member(run, value, aggregate)
