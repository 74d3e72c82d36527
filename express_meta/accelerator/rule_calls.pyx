# cython: language_level=3, auto_pickle=False, binding=False
"""The compiled equivalents of the calls that rules make most: for attributes, users and memoized results.

Each class has one method, which stands in for the Python function that its docstring names.
"""

cimport cython
from cpython.list cimport PyList_Append, PyList_GET_SIZE
from cpython.object cimport PyObject_GenericGetAttr as slot

from express_meta.accelerator.rule_state cimport *

cdef enum:
    MOST_RESULTS = 1 << 20  # As `rules.runtime.calls._MOST_RESULTS`.

cdef object MISSING, Pattern, Bag, NOBODY, WHOLE, REFERENCES
cdef object identify, descend, keep, kept_form, renewed, lasting, python_users_in


def connect(dict names not None):
    """Take the objects of the Python runtime that this module uses."""
    global MISSING, Pattern, Bag, NOBODY, WHOLE, REFERENCES
    global identify, descend, keep, kept_form, renewed, lasting, python_users_in
    MISSING, Pattern, Bag, NOBODY = names["MISSING"], names["Pattern"], names["BagValue"], names["NOBODY"]
    WHOLE, REFERENCES, python_users_in = names["WHOLE"], names["REFERENCES"], names["users_in"]
    identify, descend, keep = names["identify"], names["descend"], names["keep"]
    kept_form, renewed, lasting = names["kept_form"], names["renewed"], names["lasting"]


cdef inline dict table_of(RunState run, key):
    table = looked_up(run.memo, key)
    if not isinstance(table, dict):
        raise TypeError("expected a table of results")
    return <dict>table


cdef inline int go_down(RunState run) except -1:
    if run.depth <= 0 or run.steps <= 0:
        descend(run)
    else:
        run.depth -= 1
        run.steps -= 1
    return 0


def run_each(RunState run not None, function, subjects, Py_ssize_t steps, list found not None):
    """`rules.sweep.run_each`."""
    for subject in subjects:
        run.steps = run.granted = steps
        found.append(function(run, subject))


def rows_of(instances):
    """`validation.checks.structure.rows_of`."""
    return [slot(each, "_values") for each in instances]


def samples_of(values):
    """`validation.checks.structure.samples_of`."""
    cdef dict samples = {}
    cdef bint started = False
    last = None
    for value in values:
        if started and type(value) is not type(last):
            samples[type(last)] = last
        last, started = value, True
    if started:
        samples[type(last)] = last
    return samples


@cython.final
cdef class Explicit:
    """The getter of an explicit attribute, in `rules.runtime.attributes`."""

    cdef object source, fits
    cdef Py_ssize_t position

    def __init__(self, source, Py_ssize_t position, fits):
        self.source, self.position, self.fits = source, position, fits

    def get(self, RunState run not None, instance):
        run.reads.add(self.source)
        value = slot(instance, "_values")[self.position]
        return value if looked_up(self.fits, type(value)) else None


@cython.final
cdef class Picker:
    """The constructor that `rules.runtime.instances.picker` makes. A pick of -1 leaves a value unset."""

    cdef object cls
    cdef tuple picks

    def __init__(self, cls, picks):
        self.cls, self.picks = cls, tuple(picks)

    def pick(self, RunState run not None, *given):
        cdef Py_ssize_t at
        cdef Constructed made = new(self.cls)
        run.made += 1
        made._values = [None if at < 0 else given[at] for at in self.picks]
        return made


cdef key_of(tuple arguments):
    """`rules.runtime.calls.identify`."""
    for value in arguments:
        if traits(value) != INSTANCE:
            return MISSING if isinstance(value, list) and PyList_GET_SIZE(value) else identify(arguments)
        if slot(value, "_population") is None:
            return MISSING
    return arguments[0] if len(arguments) == 1 else arguments


@cython.final
cdef class Remembered:
    """`remembered` and `remembered_attribute` of `rules.runtime.calls`, for the optimized form."""

    cdef object function, identity

    def __init__(self, function, identity):
        self.function, self.identity = function, identity

    cdef compute(self, RunState run, results, tuple arguments):
        cdef set outer = run.reads
        go_down(run)
        run.reads = slot(results, "reads")
        try:
            if len(arguments) == 1:
                result = self.function(run, arguments[0])
            else:
                result = self.function(*((run,) + arguments))
        finally:
            run.reads = outer
        run.depth += 1
        return result

    def call(self, RunState run not None, *arguments):
        key = key_of(arguments)
        cdef dict results = table_of(run, self.identity)
        cdef Py_ssize_t made = run.made
        run.reads.add(self.identity)
        result = results.get(key, MISSING)
        if result is MISSING:
            result = self.compute(run, results, arguments)
            if key is not MISSING:
                kept = result if run.made == made else kept_form(run, result, made)
                results = table_of(run, self.identity)
                if len(results) < MOST_RESULTS:
                    results[key] = kept
                else:
                    keep(results, key, kept)
        elif type(result) is Pattern:
            run.made += 1
            return renewed(result.value, {})
        return result

    def get(self, RunState run not None, instance):
        cdef dict results = table_of(run, self.identity)
        cdef Py_ssize_t made = run.made
        run.reads.add(self.identity)
        result = results.get(instance, MISSING)
        if result is MISSING:
            result = self.compute(run, results, (instance,))
            if slot(instance, "_population") is not None:
                table_of(run, self.identity)[instance] = result if run.made == made else lasting(result)
        return result


cdef bint are_instances(values) except -1:
    if not isinstance(values, list) or traits(values) & ARRAY:
        return False
    for each in <list>values:
        if traits(each) != INSTANCE or slot(each, "_population") is None:
            return False
    return True


@cython.final
cdef class Gathering:
    """`rules.runtime.gathering.Gathering`. `joined` and `as_written` are that module's."""

    cdef object visit, written, joined, as_written

    def __init__(self, visit, written, joined, as_written):
        self.visit, self.written, self.joined, self.as_written = visit, written, joined, as_written

    def call(self, RunState run not None, start):
        cdef dict known = table_of(run, self)
        cdef set outer = run.reads
        cdef Py_ssize_t depth = run.depth
        outer.add(self)
        found = known.get(start) if traits(start) == INSTANCE else self.as_written
        if found is None and slot(start, "_population") is not None:
            run.reads = slot(known, "reads")
            try:
                found = self.walk(run, start, known)
            finally:
                run.depth, run.reads = depth, outer
                if table_of(run, self) is not known:
                    known.clear()
        return self.written(run, start) if found is None or found is self.as_written else found

    cdef walk(self, RunState run, here, dict known):
        cdef dict path = {}
        cdef list stack = []
        cdef Py_ssize_t at
        while True:
            go_down(run)
            own, onward = self.visit(run, here)
            if not are_instances(onward) or not are_instances(own):
                return self.give_up(path, here, known)
            run.steps -= PyList_GET_SIZE(onward)
            at = 0
            while True:
                while at < PyList_GET_SIZE(onward) and (<list>onward)[at] in known:
                    at += 1
                if at < PyList_GET_SIZE(onward):
                    break
                found = known[here] = self.join(run, own, onward, known)
                if found is self.as_written:
                    return self.give_up(path, here, known)
                run.depth += 1
                if not stack:
                    return found
                here, own, onward, at = stack.pop()
                del path[here]
            path[here] = self.as_written
            stack.append((here, own, onward, at + 1))
            here = (<list>onward)[at]
            if here in path:
                return self.give_up(path, here, known)

    cdef join(self, RunState run, own, onward, dict known):
        if PyList_GET_SIZE(own) or not PyList_GET_SIZE(onward):
            return self.joined(run, own, onward, known)
        first = known[(<list>onward)[0]]
        for each in <list>onward:
            if known[each] is not first:
                return self.joined(run, own, onward, known)
        return first

    cdef give_up(self, dict path, here, dict known):
        known.update(path)
        known[here] = self.as_written
        return self.as_written


def index_users(dict index not None, users, role):
    """`rules.runtime.usage.index_users`."""
    cdef Py_ssize_t position = 0
    cls = None
    for user in users:
        if role is None:
            note_uses(index, user, slot(user, "_values"), 0)
            continue
        if type(user) is not cls:
            cls, position = type(user), user._layout.positions[role.original]
        note_uses(index, user, (slot(user, "_values")[position],), 0)


cdef int note_uses(dict index, user, values, int depth) except -1:
    cdef Elements bag
    for value in values:
        if isinstance(value, list):
            if depth > 200:
                raise RecursionError("aggregates nest too deeply")
            note_uses(index, user, value, depth + 1)
        elif type(value) is not float and traits(value) == INSTANCE:
            known = index.get(value)
            if known is None:
                index[value] = user
            elif isinstance(known, list):
                PyList_Append(known, user)
            else:
                index[value] = bag = empty(Bag)
                PyList_Append(bag, known)
                PyList_Append(bag, user)
    return 0


cpdef users_in(RunState run, instance, role):
    """`rules.runtime.usage.users_in`, once the users of all instances have been indexed."""
    if run is None:
        raise TypeError("expected a run")
    index = table_of(run, WHOLE if role is None else role).get(WHOLE) if run.sweeping else None
    if index is None or slot(instance, "_population") is None:
        return python_users_in(run, instance, role)
    run.reads.add(REFERENCES if role is None else role[1])
    found = (<dict?>index).get(instance, NOBODY)
    if isinstance(found, list):
        return found
    cdef Elements bag = empty(Bag)
    PyList_Append(bag, found)
    return bag


@cython.final
cdef class Usedin:
    """`rules.runtime.usage.Usage.usedin`."""

    cdef object roles, python

    def __init__(self, roles, python):
        self.roles, self.python = roles, python

    def usedin(self, RunState run not None, instance, text):
        if type(text) is not str or traits(instance) != INSTANCE:
            return self.python(run, instance, text)
        if not text:
            return users_in(run, instance, None)
        role = looked_up(self.roles, text)
        return NOBODY if role is None else users_in(run, instance, role)
