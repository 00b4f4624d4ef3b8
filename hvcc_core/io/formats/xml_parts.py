"""Reading the XML parts of a workbook, whatever prefixes they give their names."""

from collections.abc import Callable
from xml.parsers import expat

Attributes = dict[str, str]
TRUE = ("1", "true")


def elements(xml: bytes) -> list[tuple[str, Attributes]]:
    """Every element's name and attributes, in the order written."""
    found = []

    def keep(tag: str, attributes: Attributes) -> None:
        local = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        found.append((tag.rpartition(":")[2], local))

    parse(xml, keep)
    return found


def parse(
    xml: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse_entities(*_: object) -> None:
        raise ValueError("a workbook has no document type")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_entities
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.Parse(xml, True)
