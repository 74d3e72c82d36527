# cython: language_level=3, auto_pickle=False, binding=False
"""The compiled equivalents of the calls that rules memoize. Each docstring names the Python twin."""

cimport cython
from cpython.list cimport PyList_GET_SIZE
from cpython.object cimport PyObject_GenericGetAttr as slot

from express_meta.accelerator.rule_state cimport *

cdef enum:
    MOST_RESULTS = 1 << 20  # As `rules.runtime.calls._MOST_RESULTS`.

cdef object MISSING, Pattern, identify, descend, keep, kept_form, renewed, lasting


def connect(calls):
    """Take what this module uses of `rules.runtime.calls`."""
    global MISSING, Pattern, identify, descend, keep, kept_form, renewed, lasting
    MISSING, Pattern, identify, descend = calls.MISSING, calls.Pattern, calls.identify, calls.descend
    keep, kept_form, renewed, lasting = calls.keep, calls.kept_form, calls.renewed, calls.lasting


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
                kept = result if run.made == made else kept_form(run, result, made, key in results)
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
                return first if self.covers(run, first, onward, known) else self.joined(run, own, onward, known)
        return first

    cdef bint covers(self, RunState run, first, onward, dict known) except -1:
        """Whether `first` has all that the others have, where they are so small that it costs no step."""
        if run.steps < 0 or not isinstance(first, list) or PyList_GET_SIZE(first) >= 16:
            return False
        for each in <list>onward:
            other = known[each]
            if not isinstance(other, list) or PyList_GET_SIZE(other) > PyList_GET_SIZE(first):
                return False
            for element in <list>other:
                if element not in first:
                    return False
        return True

    cdef give_up(self, dict path, here, dict known):
        known.update(path)
        known[here] = self.as_written
        return self.as_written
