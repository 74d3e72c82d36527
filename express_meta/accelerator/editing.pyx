# cython: language_level=3, auto_pickle=False
"""The two steps of a loop that edits a model: reading an inverse attribute, and assigning a single value."""

cimport cython

from express_meta.accelerator.instances cimport Storage, Supplier

cdef enum:
    QUICKER = 4  # So many times as many elements can be scanned here as in Python, before an index pays.


@cython.final
cdef class InverseReader:
    """Reads one inverse attribute from a model's index. `careful(instance, original)` does what this cannot.

    It also fills the `inverses` of the instance's binding, with the entity and the attribute that are inverted,
    the check of the aggregate or None, and whether that is a set.
    """

    cdef object original, careful

    def __init__(self, original, careful):
        self.original, self.careful = original, careful

    def read(self, Storage instance not None):
        cdef list users
        population = instance._population
        plan = (<dict?>(<object>type(instance))._binding.inverses).get(self.original)
        referrers = None if plan is None or population is None else population.referrers
        if referrers is None or instance in <dict?>referrers._roles:
            return self.careful(instance, self.original)
        if instance._row < 0 or referrers._tracked or population.removed:
            users = referrers.of(instance)
        else:
            users = users_as_read(population, instance._row)
        cdef Py_ssize_t few = referrers.few
        if len(users) > few:
            return self.careful(instance, self.original)
        entity, inverted, check, is_set = plan
        users = in_role(referrers, users, instance, entity, inverted, few, is_set)
        if check is None:
            return users[0] if users else None
        return check.of_instances(users)


cdef list users_as_read(population, Py_ssize_t row):
    fences, rows = population.index._inverted
    decoder = population.decoder
    return [decoder.instance(rows[at]) for at in range(<Py_ssize_t>fences[row], <Py_ssize_t>fences[row + 1])]


cdef list in_role(referrers, list users, target, entity, original, Py_ssize_t few, bint once):
    # Those of `users` that are of `entity` and have `target` in an attribute, `once` or once for each use.
    cdef list found = []
    cdef Py_ssize_t count
    cdef Storage user
    cdef tuple values
    cls = position = None
    for each in users:
        user = <Storage?>each
        if type(user) is not cls:
            cls = type(user)
            layout = cls._layout
            position = layout.positions[original] if entity in layout.members else None
        if position is None:
            continue
        values = user._stored
        if values is None:  # On loan, as the caller may never look at them.
            values = (<Supplier?>user._population.decoder).supply(user, True)
        value = values[position]
        if not isinstance(value, list):
            count = value is target
        elif len(<list>value) <= QUICKER * few:
            count = count_in(<list>value, target)
        else:
            counts = (<dict?>referrers._members).get(user)
            counts = None if counts is None else counts.get(position)
            count = -1 if counts is None else counts.get(target, 0)
        if count < 0:
            count = referrers.occurrences(user, position, target)
        for _ in range(min(count, 1) if once else count):
            found.append(user)
    return found


cdef Py_ssize_t count_in(list elements, target) noexcept:
    # Or -1, if there are aggregates among them.
    cdef Py_ssize_t count = 0
    for element in elements:
        if element is target:
            count += 1
        elif isinstance(element, list):
            return -1
    return count


cdef inline bint is_simple(value) noexcept:
    return value is None or isinstance(value, (str, int, float))


def assign(population, Storage instance not None, position, new, assignment):
    """Do as `Journal.apply` does with a change of the class `assignment`. Returns whether it has.

    It does so if both values are numbers, text, unset or instances of the model.
    """
    cdef list values = list(instance._values)
    old = values[position]
    cdef bint refers = not (is_simple(old) and is_simple(new))
    if refers:
        for value in (old, new):
            if not is_simple(value) and not (isinstance(value, Storage) and (<Storage>value)._population is population):
                return False
    change = assignment.__new__(assignment)
    change._instance, change._position, change._value = instance, position, old
    values[position] = new
    instance._stored = tuple(values)
    if (
        refers or population.text_indexes or population.observers or not population.results.is_empty
        or (population.referrers is not None and population.exchange.log.diagnostics)
    ):
        population.value_changed(instance, position, (old,), (new,))
    copies = population.copies
    if copies._current or copies._subscribers:
        copies.edited(instance)
    cdef dict stamps = population.stamps
    change._stamp = stamps.pop(instance, None)
    stamps[instance] = object()
    population.journal.record(change)
    return True
