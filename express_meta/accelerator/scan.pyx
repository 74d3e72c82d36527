# cython: language_level=3, boundscheck=False, auto_pickle=False
"""Indexes faultless records, and answers the questions that take a pass over the whole index."""

cimport cython
from cpython cimport array
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.mem cimport PyMem_RawFree
from libc.string cimport memset

from express_meta.accelerator.columns cimport Column, column_of, entry, row_in
from express_meta.accelerator.lexing cimport text_t
from express_meta.accelerator.records cimport DEEPEST, SLOTS, Key, Row, Scan, scan_records

import array

cdef extern from *:
    """
    #ifdef __linux__
    #include <sys/mman.h>

    /* Filling fresh memory takes a page fault for every 4 kB, unless the kernel is asked for it all at once. */
    static void em_populate(void *start, size_t size) {
    #ifdef MADV_POPULATE_WRITE
        size_t page = (size_t)getpagesize(), skipped = (page - (size_t)start % page) % page;
        if (size >= skipped + 16 * page)
            madvise((char *)start + skipped, (size - skipped) / page * page, MADV_POPULATE_WRITE);
    #endif
    }

    typedef struct { int descriptor; char *text; Py_ssize_t done, stop; PyThread_type_lock busy; } em_stretch;

    static void em_read_stretch(void *given) {
        em_stretch *s = given;
        Py_ssize_t count = 1;
        while (s->done < s->stop && count > 0) {
            Py_ssize_t size = Py_MIN(s->stop - s->done, 1 << 19);  /* It stays in the cache until it is filled. */
            em_populate(s->text + s->done, size);
            count = pread(s->descriptor, s->text + s->done, size, s->done);
            s->done += Py_MAX(count, 0);
        }
        if (s->busy != NULL) PyThread_release_lock(s->busy);
    }

    /* Python's threads, as a call of `pthread_create` would tie a wheel to a recent glibc. */
    static PyObject *em_read_file(int descriptor, Py_ssize_t size) {
        PyObject *data = PyBytes_FromStringAndSize(NULL, size);
        em_stretch first = {descriptor, NULL, 0, size / 2, NULL}, second = {descriptor, NULL, size / 2, size, NULL};
        int is_started, is_whole;
        char more;
        if (data == NULL) return NULL;
        first.text = second.text = PyBytes_AS_STRING(data);
        second.busy = PyThread_allocate_lock();
        is_started = second.busy != NULL && PyThread_acquire_lock(second.busy, NOWAIT_LOCK)
            && PyThread_start_new_thread(em_read_stretch, &second) != PYTHREAD_INVALID_THREAD_ID;
        Py_BEGIN_ALLOW_THREADS
        if (!is_started) first.stop = size;
        em_read_stretch(&first);
        if (is_started) PyThread_acquire_lock(second.busy, WAIT_LOCK); else second.done = size;
        is_whole = first.done == first.stop && second.done == size && pread(descriptor, &more, 1, size) == 0;
        Py_END_ALLOW_THREADS
        if (second.busy != NULL) PyThread_free_lock(second.busy);
        if (is_whole) return data;
        Py_DECREF(data);
        Py_RETURN_NONE;
    }
    #else
    #define em_populate(start, size) ((void)0)
    #define em_read_file(descriptor, size) Py_NewRef(Py_None)
    #endif
    """
    object em_read_file(int descriptor, Py_ssize_t size)
    void populate "em_populate" (void* start, size_t size) nogil

cdef array.array NO_ROWS = array.array("i")


def read_file(int descriptor, Py_ssize_t size):
    """All of a file that has `size` bytes; or None if it has not, a read fails, or this is not Linux."""
    return em_read_file(descriptor, size)


def count_byte(bytes data not None, bytes byte not None, Py_ssize_t start, Py_ssize_t stop):
    """As `data.count`, for one byte and offsets from the front. A compiler makes vector code of the inner loop."""
    cdef text_t text = data
    cdef unsigned char wanted = (<text_t>byte)[0], few
    cdef Py_ssize_t count = 0, at, size
    start, stop = max(start, 0), min(stop, len(data))
    while start < stop:
        few, size = 0, min(stop - start, 240)
        for at in range(size):
            few += text[start + at] == wanted
        count, start = count + few, start + size
    return count


@cython.final
cdef class Batch:
    """The records of one stretch of text. Other threads can run while it is scanned."""

    cdef bytes data
    cdef Scan state
    cdef readonly Py_ssize_t end
    """Where the last record ends that `scan` took."""

    def __cinit__(self, bytes data not None, limits):
        self.data = data
        self.state.first = data
        self.state.end = self.state.first + len(data)
        self.state.longest = min(limits.token_length, len(data))
        self.state.deepest = min(limits.nesting, <int>DEEPEST)

    def __dealloc__(self):
        PyMem_RawFree(self.state.rows.data)
        PyMem_RawFree(self.state.references.data)
        PyMem_RawFree(self.state.keys.data)
        PyMem_RawFree(self.state.words.data)

    def scan(self, Py_ssize_t position, Py_ssize_t stop):
        """Take the faultless records from `position` on, until one ends at `stop` or beyond."""
        if not 0 <= position <= len(self.data):
            raise IndexError(position)
        if stop - position < 65536 or len(self.data) - position < 65536:
            self.end = scan_records(&self.state, position, stop)  # Too quick to be worth a wait for the GIL.
        else:
            with nogil:
                self.end = scan_records(&self.state, position, stop)

    def append_to(self, index):
        cdef Row* rows = <Row*>self.state.rows.data
        cdef Key* keys = <Key*>self.state.keys.data
        cdef long long* references = <long long*>self.state.references.data
        cdef Py_ssize_t count = self.state.rows.size // sizeof(Row), at
        cdef Py_ssize_t reference_count = self.state.references.size // sizeof(long long)
        cdef int numbers[SLOTS]
        if not count:
            return
        for at in range(<Py_ssize_t>(self.state.keys.size // sizeof(Key))):
            key = PyBytes_FromStringAndSize(self.state.words.data + keys[at].offset, keys[at].length)
            numbers[at] = index.kind_number(key)
        cdef long long top_id = 0, top_reference = 0
        for at in range(count):
            top_id = max(top_id, rows[at].id)
        for at in range(reference_count):
            top_reference = max(top_reference, references[at])
        index.expect(top_id, top_reference, self.end)
        cdef Py_ssize_t step = sizeof(Row) // sizeof(long long), first = len(index.kinds)
        extend(index.ids, &rows.id, count, step, 0)
        extend(index.starts, &rows.start, count, step, 0)
        extend(index.ends, &rows.end, count, step, 0)
        extend(index.fences, &rows.fence, count, step, len(index.references))
        extend(index.references, references, reference_count, 1, 0)
        cdef array.array kinds = index.kinds
        array.resize_smart(kinds, first + count)
        cdef int* new_kinds = kinds.data.as_ints + first
        populate(new_kinds, count * sizeof(int))
        for at in range(count):
            new_kinds[at] = numbers[rows[at].key]


cdef int extend(array.array column, long long* numbers, Py_ssize_t count, Py_ssize_t step, long long plus) except -1:
    """Append every `step`th of the numbers, each with `plus` added."""
    cdef Py_ssize_t size = len(column), at
    if not count:
        return 0
    array.resize_smart(column, size + count)
    cdef unsigned int* narrow = column.data.as_uints
    cdef long long* wide = column.data.as_longlongs
    populate(column.data.as_chars + size * column.ob_descr.itemsize, count * column.ob_descr.itemsize)
    if column.ob_descr.itemsize == 4:
        for at in range(count):
            narrow[size + at] = <unsigned int>(numbers[at * step] + plus)
    else:
        for at in range(count):
            wide[size + at] = numbers[at * step] + plus
    return 0


cdef inline Column dense(rows):
    """`Index.rows` as a column, which is of no use if they are a dictionary."""
    return column_of(NO_ROWS if type(rows) is dict else <array.array?>rows)


cdef inline Py_ssize_t row_of(long long id, rows, Column column) except -2:
    return (<dict>rows).get(id, -1) if type(rows) is dict else row_in(column, id)


def fill_rows(array.array ids not None, array.array rows not None):
    """Give each id its first row, and return the rows that repeat an id."""
    cdef list repeats = []
    cdef Column id_of = column_of(ids)
    cdef int* row_of_id = rows.data.as_ints
    cdef Py_ssize_t row
    for row in range(id_of.size):
        if row_of_id[entry(id_of, row)] < 0:
            row_of_id[entry(id_of, row)] = row
        else:
            repeats.append(row)
    return repeats


def dangling(array.array references not None, rows):
    cdef Column ids = column_of(references), column = dense(rows)
    cdef Py_ssize_t at
    return [at for at in range(ids.size) if row_of(entry(ids, at), rows, column) < 0]


def rows_of_kinds(array.array kinds not None, bytearray wanted not None):
    cdef char* is_wanted = wanted
    cdef int* kind_of = kinds.data.as_ints
    cdef Py_ssize_t row
    return [row for row in range(len(kinds)) if is_wanted[kind_of[row]]]


def invert(array.array references not None, array.array fences not None, rows):
    """For each row, the rows that refer to it, as fences and rows. One pass counts, and a second fills."""
    cdef Py_ssize_t count = len(fences) - 1, row, at, target
    cdef array.array starts = array.clone(array.array("q"), count + 2, True), sources = array.array("i")
    cdef array.array latest = array.clone(sources, count, False)
    cdef long long* cursor = starts.data.as_longlongs + 1
    cdef int* last_source = latest.data.as_ints
    cdef int* filled = NULL
    cdef Column ids = column_of(references), ends = column_of(fences), column = dense(rows)
    cdef int filling
    for filling in range(2):
        if count:
            memset(last_source, 0xFF, count * sizeof(int))
        for row in range(count):
            for at in range(entry(ends, row), entry(ends, row + 1)):
                target = row_of(entry(ids, at), rows, column)
                if target >= 0 and last_source[target] != row:
                    last_source[target] = row
                    if filling:
                        filled[cursor[target]] = row
                        cursor[target] += 1
                    else:
                        cursor[target + 1] += 1
        if not filling:
            for row in range(count):
                cursor[row + 1] += cursor[row]
            sources = array.clone(sources, cursor[count], False)
            filled = sources.data.as_ints
    return starts, sources
