"""Ways of damaging a Part 21 file, for the properties and the fuzzer."""

from hypothesis import strategies as st

PIECES = [
    *(bytes([byte]) for byte in b"'\"()#$*,;=.\\/ \n\r\0\x7f\xe9!@<>-+0E9Aa_"),
    *b"/* */ '' \\X2\\ \\X0\\ \\X\\ \\S\\ \\X4\\ D83D".split(),
    *b"#1 #99 #0 1. E99 E-999 E400 .T. NAN LABEL( ENDSEC; DATA;".split(),
    b"9" * 19,
    b"(" * 40,
]


def damaged(data, changes):
    """Each change is a place, how many bytes go there, and what comes instead."""
    for place, length, piece in changes:
        at = place % (len(data) + 1)
        data = data[:at] + piece + data[at + length :]
    return data


changes = st.lists(
    st.tuples(
        st.integers(0, 10_000), st.sampled_from([0, 0, 1, 1, 2, 7]), st.sampled_from([b"", b"", *PIECES])
    ),
    min_size=1,
    max_size=3,
)
