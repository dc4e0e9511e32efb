"""XML within limits. Entities and outside references are never expanded."""

import io
import re
from collections.abc import Iterator
from typing import TypeAlias, cast
from zipfile import ZipFile

from lxml import etree

from catalog.errors import FileError
from catalog.formats.io import limits
from catalog.formats.io.files import InputFile

Element: TypeAlias = etree._Element

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*>")
_ROOT = re.compile(r"<!--.*?(?:-->|\Z)|<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)", re.DOTALL)
_ENTITY = "<!ENTITY"


def root_name(file: InputFile) -> str:
    """The first element's name without its prefix, or "" if the file is not XML."""
    if not file.head.lstrip().startswith("<"):
        return ""
    return next((found[1] for found in _ROOT.finditer(file.head) if found[1]), "")


def is_quakeml(file: InputFile) -> bool:
    return root_name(file).lower() in ("quakeml", "eventparameters")


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def line_of(element: Element) -> int:
    return cast("int | None", element.sourceline) or 1


def stream_elements(file: InputFile, *names: str) -> Iterator[Element]:
    """Each element with one of the names, in any namespace. It is emptied when the next comes."""
    return _streamed(file.chunks(), *names)


def stream_member(archive: ZipFile, member: str, name: str) -> Iterator[Element]:
    """As `stream_elements`, for one part of a workbook."""
    if member not in archive.namelist():
        raise FileError(f"the workbook lacks its part {member}")
    with io.TextIOWrapper(archive.open(member), "utf-8-sig") as text:
        yield from _streamed(iter(lambda: text.read(2**16), ""), name)


def _streamed(chunks: Iterator[str], *names: str) -> Iterator[Element]:
    """An element is whole once the next one outside it opens. lxml reports openings faster."""
    last = parent = None
    for element in _parsed(chunks, ["{*}" + name for name in names]):
        above = element.getparent()
        if last is not None and parent is not None:
            if above is not parent and last in element.iterancestors():
                continue
            yield last
            last.clear()
            while last.getprevious() is not None:
                del parent[0]
        last, parent = element, above


def _parsed(chunks: Iterator[str], tags: list[str]) -> Iterator[Element]:
    """The elements with one of `tags` as they open, and last the root."""
    parser = etree.XMLPullParser(
        events=("start",),
        tag=tags,
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        collect_ids=False,
    )
    held, line = 0, 1
    try:
        for chunk in _checked(chunks):
            parser.feed(chunk.encode())
            held += len(chunk)
            for element in _opened(parser):
                held, line = 0, line_of(element)
                yield element
            # Without entities to resolve, lxml logs an undefined one and stops without raising.
            for entry in parser.feed_error_log.filter_from_fatals():
                raise _not_xml(entry.message, entry.line)
            if held > limits.RECORD_CHARACTERS:
                cause = f"an element here is over {limits.RECORD_CHARACTERS:,} characters long"
                raise FileError(cause, line)
        root = parser.close()
    except etree.XMLSyntaxError as error:
        raise _not_xml(error.msg, error.lineno) from None
    yield from _opened(parser)
    yield root


def _opened(parser: etree.XMLPullParser) -> Iterator[Element]:
    return (cast(Element, element) for _, element in parser.read_events())


def _not_xml(message: str, line: int | None) -> FileError:
    if "Excessive depth" in message:
        return FileError(f"elements are nested over {limits.NESTING} deep", line or 1)
    cause = re.sub(r",? (?:line \d+, column \d+|(?:use|try) XML_PARSE_HUGE.*)", "", message).strip()
    return FileError(f"the XML is damaged or cut short ({cause})", line or 1)


def _checked(chunks: Iterator[str]) -> Iterator[str]:
    """The text without its declaration, so that the parser sees just what was checked here."""
    line, tail = 1, ""
    for chunk in chunks:
        if not tail and (declared := _DECLARATION.match(chunk)):
            chunk = "\n" * declared[0].count("\n") + chunk[declared.end() :]
        if "!" in (text := tail + chunk) and _ENTITY in text:
            line += text.count("\n", len(tail), text.index(_ENTITY))
            raise FileError("the XML declares an entity, and those are never expanded", line)
        line += chunk.count("\n")
        tail = text[-len(_ENTITY) :]
        yield chunk
