# cython: language_level=3, boundscheck=False, wraparound=False, auto_pickle=False, cdivision=True
"""Writes the lines of the JSON export for instances that have just their attributes. Others go to Python."""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.float cimport PyFloat_AS_DOUBLE
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.mem cimport PyMem_Free
from libc.math cimport isfinite

from express_meta.accelerator.buffers cimport Buffer, add_bytes, add_integer, add_quoted, add_real, add_word
from express_meta.accelerator.instances cimport Storage, Supplier

cdef enum:
    PIECE = 65536


@cython.final
cdef class Style:
    """How the values of one domain are written. `careful(value)` gives the JSON of any of them.

    `integers` says whether its integers stay integers, and `element` is the style of an aggregate's elements.
    `learn(value)` says what holds for the value's class: None if each must go to `careful`, an empty dictionary
    if it has few values, whose text is then kept, or the text before, the style within and the text after.
    """

    cdef object careful, learn
    cdef bint integers
    cdef Style element
    cdef dict classes

    def __init__(self, careful, learn, bint integers, Style element):
        self.careful, self.learn, self.integers, self.element, self.classes = careful, learn, integers, element, {}


@cython.final
cdef class Lines:
    """`forms` has, by class, the text up to the attributes, and each one's position, key, text if unset and style.

    `careful(instance)` gives any instance's line, and adds to `forms`. `ending(instance)` gives what follows the
    attributes on the rows that are `commented`; on the others that is `end`.
    """

    cdef Buffer out
    cdef dict forms
    cdef set commented
    cdef bytes end
    cdef object careful, ending

    def __init__(self, dict forms not None, careful, set commented not None, ending, bytes end not None):
        self.forms, self.careful, self.commented, self.ending, self.end = forms, careful, commented, ending, end

    def __dealloc__(self):
        PyMem_Free(self.out.data)

    def take(self, instances):
        """The lines of the next few of an iterator's instances, each after a comma. Empty at its end."""
        self.out.size = 0
        for instance in instances:
            add_word(&self.out, ",\n")
            if not self.add_instance(<Storage?>instance):
                add_bytes(&self.out, self.careful(instance))
            if self.out.size > PIECE:
                break
        return PyBytes_FromStringAndSize(self.out.data, self.out.size)

    cdef int add_instance(self, Storage instance) except -1:
        cdef tuple form = self.forms.get(type(instance)), values = instance._stored, attribute
        if form is None:
            return False
        if values is None:
            values = (<Supplier?>instance._population.decoder).supply(instance, True)
        if instance._notes or len(values) != len(<tuple>form[1]):
            return False
        add_word(&self.out, '{"id": ')
        add_integer(&self.out, instance._id)
        add_bytes(&self.out, form[0])
        for attribute in <tuple>form[1]:
            value = values[<Py_ssize_t>attribute[0]]
            add_bytes(&self.out, attribute[1])
            if value is None:
                add_bytes(&self.out, attribute[2])
            else:
                self.add_value(value, <Style?>attribute[3])
        commented = self.commented and instance._row in self.commented
        add_bytes(&self.out, self.ending(instance) if commented else self.end)
        return True

    cdef int add_value(self, value, Style style) except -1:
        cdef type cls = type(value)
        if cls is float or cls is str or cls is int:
            return self.add_content(value, style)
        if cls is bool or value is None:
            add_word(&self.out, "null" if value is None else "true" if value else "false")
        elif isinstance(value, Storage) and (<Storage>value)._population is not None:
            add_word(&self.out, '{"ref": ')
            add_integer(&self.out, (<Storage>value)._id)
            add_word(&self.out, "}")
        elif style.element is not None and isinstance(value, list):
            self.add_content(value, style)
        else:
            if cls not in style.classes:
                style.classes[cls] = style.learn(value)
            known = style.classes[cls]
            if known is None:
                add_bytes(&self.out, style.careful(value))
            elif type(known) is dict:
                text = (<dict>known).get(value)
                if text is None:
                    text = known[value] = style.careful(value)
                add_bytes(&self.out, text)
            else:
                add_bytes(&self.out, known[0])
                self.add_content(value, <Style?>known[1])
                add_bytes(&self.out, known[2])
        return 0

    cdef int add_content(self, value, Style style) except -1:
        """A number, a string or an aggregate, leaving aside any defined type that it has."""
        cdef int overflow = 0
        cdef long long number
        cdef bint first = True
        if isinstance(value, float):
            if isfinite(PyFloat_AS_DOUBLE(value)):
                return add_word(&self.out, ".0") if add_real(&self.out, PyFloat_AS_DOUBLE(value)) else 0
        elif isinstance(value, str):
            if add_quoted(&self.out, value, c'"'):
                return 0
        elif isinstance(value, int) and style.integers:
            number = PyLong_AsLongLongAndOverflow(value, &overflow)
            if not overflow:
                return add_integer(&self.out, number)
        elif isinstance(value, list) and style.element is not None:
            add_word(&self.out, "[")
            for element in <list>value:
                if not first:
                    add_word(&self.out, ", ")
                first = False
                self.add_value(element, style.element)
            return add_word(&self.out, "]")
        return add_bytes(&self.out, style.careful(value))
