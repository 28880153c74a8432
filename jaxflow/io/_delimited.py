"""The rows of a text file, as a stream."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import accumulate, chain, islice
from pathlib import Path

from jaxflow._errors import InputError
from jaxflow._files import NOT_TEXT, encoding_of, opened
from jaxflow.io._headers import ROWS_SEARCHED, Record, likeliest
from jaxflow.io._table import MOST_ROWS, check_size

CHANGED = "has changed since it was first read; leave it alone while it is being solved, and run again"
_DELIMITERS = "\t;|,"
_CHUNK, _LONGEST_LINE = 1 << 17, 4 << 20
_CELLS_AT_ONCE = 20_000
Block = tuple[Sequence[int], list[list[str]]]  # rows, and the line on which each starts


def _first_records(text: str, delimiter: str) -> list[Record]:
    records: list[Record] = []
    with suppress(csv.Error):
        rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        records.extend(islice(((0, cells) for cells in rows if "".join(cells).strip()), ROWS_SEARCHED))
    return records


def _dialect(text: str) -> tuple[str, bool]:
    """The delimiter that gives the likeliest headers, and whether the spaces after it are only padding."""
    scores, counts = {}, {}
    for delimiter in (x for x in _DELIMITERS if x in text or x == "\t"):
        if records := _first_records(text, delimiter):
            place, score = likeliest(records)
            counts[delimiter], below = len(records[place][1]), [len(cells) > 1 for _, cells in records[place + 1 :]]
            scores[delimiter] = score + 2 * (counts[delimiter] > 1) * sum(below) / max(len(below), 1)
    best = max(scores, key=scores.__getitem__, default=",")
    mark = re.escape(best)
    return best, bool(re.search(rf'(?:^|{mark}) +"', text, re.MULTILINE)) or text.count(f"{best} ") == text.count(
        best
    ) > 0


class Delimited:
    """`guessed` is the code page that the file is taken to be in, if nothing says so."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self._path, self._hashes, self._complete = path, list[int](), False
        with opened(path) as file:
            self._size = file.seek(0, io.SEEK_END)
            if self._size > MOST_ROWS:
                file.seek(0)
                check_size(rows=sum(data.count(b"\n") for data in iter(lambda: file.read(_CHUNK), b"")) - ROWS_SEARCHED)
            self._encoding, is_guess = encoding_of(file, encoding)
        self.guessed = self._encoding if is_guess else None
        start = next(self._chunks(), "")
        if re.match(r"\s*(?:<(?:\?xml|!doctype|html|table)|%PDF|\{\\rtf)", start, re.IGNORECASE):
            raise InputError(
                "is a page or a document, not a table; open it in a spreadsheet and save it as .xlsx or CSV"
            )
        self._declared = re.match(r'"?sep=([^\w"\n])"?[,;\t]*\n', start, re.IGNORECASE)
        self.delimiter, self._padded = (self._declared[1], False) if self._declared else _dialect(start)

    def _fault_line(self) -> int:
        with self._path.open(encoding=self._encoding, errors="replace") as file, suppress(UnicodeError):
            lines = 1
            while text := file.read(_CHUNK):
                if "\ufffd" in text:
                    return lines + text.count("\n", 0, text.index("\ufffd"))
                lines += text.count("\n")
        return 1

    def _decoded(self) -> Iterator[str]:
        with opened(self._path) as file, io.TextIOWrapper(file, self._encoding) as stream:
            if file.seek(0, io.SEEK_END) != self._size:
                raise InputError(CHANGED)
            file.seek(0)
            try:
                while text := stream.read(_CHUNK):
                    yield text + stream.readline(_LONGEST_LINE)
            except UnicodeError:
                if self._complete:
                    raise InputError(CHANGED) from None
                raise InputError(
                    f"line {self._fault_line()} is not {self._encoding.removesuffix('-sig')} text; "
                    "save the file as UTF-8, or name its encoding with --encoding"
                ) from None

    def _chunks(self) -> Iterator[str]:
        """Whole lines, some thousands at a time, and the same ones at every reading."""
        count = 0
        for count, text in enumerate(self._decoded(), start=1):
            if count > len(self._hashes) and not self._complete:
                self._hashes.append(hash(text))
            if self._hashes[count - 1 : count] != [hash(text)]:
                raise InputError(CHANGED)
            if "\0" in text:
                raise InputError(NOT_TEXT)
            if len(text) >= _CHUNK + _LONGEST_LINE:
                raise InputError(f"has a line longer than {_LONGEST_LINE >> 20} MiB; give each case a line of its own")
            yield text.replace("\ufeff", "").removesuffix("\x1a")
        if count != len(self._hashes):
            raise InputError(CHANGED)
        self._complete = True

    def _lines(self) -> Iterator[str]:
        padding = re.compile(rf'" +(?={re.escape(self.delimiter)}|\n|$)')
        quoted = re.compile(rf'((?:^|{re.escape(self.delimiter)}) *"(?>(?:[^"]++|"")*)") *', re.MULTILINE)
        chunks = (quoted.sub(r"\1", text) if padding.search(text) else text for text in self._chunks())
        return chain.from_iterable(map(io.StringIO, chunks))

    def _starts(self, rows: list[list[str]], first: int) -> list[int]:
        """The line of each row, where some cell holds a line break, and then the line that follows them."""
        starts = list(accumulate((1 + "".join(cells).count("\n") for cells in rows), initial=first))
        ends = (self.delimiter, "\n")
        for line, following, cells in zip(starts, starts[1:], rows, strict=False):
            # Two lone marks would pair up and swallow the rows between them.
            if following > line + 1 and any(
                "\n" in x and self.delimiter in x and x.startswith(ends) and x.endswith(ends) for x in cells
            ):
                raise InputError(f'line {line}: a lone " is read as opening a quotation; write the value out')
        return starts

    def blocks(self) -> Iterator[Block]:
        reader = csv.reader(self._lines(), delimiter=self.delimiter, skipinitialspace=self._padded, strict=True)
        length = 16
        if self._declared:
            next(reader)
        while True:
            first, rows = reader.line_num + 1, list[list[str]]()
            try:
                rows.extend(islice(reader, length))
            except csv.Error as error:
                cause = (
                    f"a cell is longer than {csv.field_size_limit():,} characters" if "limit" in str(error) else error
                )
                line = self._starts(rows, first)[-1]
                raise InputError(f"line {line}: {cause}; check the quotation marks") from None
            if not rows:
                return
            simple = reader.line_num + 1 == first + len(rows)
            yield range(first, first + len(rows)) if simple else self._starts(rows, first)[:-1], rows
            length = min(4 * length, _CELLS_AT_ONCE // max(5, *map(len, rows)) + 1)
