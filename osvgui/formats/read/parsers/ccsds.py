"""CCSDS orbit messages (OMM and OPM) as KVN, XML or JSON."""

import io
import re
from collections.abc import Iterable, Iterator
from typing import Any

from osvgui.formats.read.fields import Fields, Label
from osvgui.formats.read.limits import MAX_DEPTH, MAX_LINES, check_count, check_keywords
from osvgui.formats.read.quantities import QUANTITIES, meaning, split_header, squash
from osvgui.formats.read.text import parse_json
from osvgui.formats.read.values import quoted
from osvgui.model.errors import InputError

_KVN_START = re.compile(r"^\s{0,20}(CCSDS_\w{3}_VERS|OBJECT_NAME|EPOCH)\s{0,40}=", re.MULTILINE | re.IGNORECASE)
_VERSION = re.compile(r"CCSDS_(\w{3})_VERS")

Item = tuple[str, str, str]
"""A keyword, its value and its unit."""


def is_kvn(text: str) -> bool:
    return bool(_KVN_START.search(text[:20_000]))


def read_kvn(text: str) -> Iterator[Fields | InputError]:
    """A message starts at its version line or, where those are left out, when its first keyword comes again."""
    check_count(text.count("\nEPOCH"))
    items: list[Item] = []
    start, fault = 1, None
    for row, line in enumerate(text.split("\n"), 1):
        keyword, equals, value = (part.strip() for part in line.partition("="))
        keyword = keyword.upper()
        if not keyword or keyword.startswith(("COMMENT", "#")):
            continue
        if version := _VERSION.fullmatch(keyword):
            _check_kind(version[1])
        if items and (version or keyword == items[0][0]):
            yield fault or _message(items, start)
            items, fault = [], None
        if not equals or not keyword.isidentifier():
            fault = fault or InputError(f"{quoted(line.strip())} is not of the form KEYWORD = value", row=row)
            continue
        start = start if items else row
        unit = ""
        if value.endswith("]") and not keyword.startswith("OBJECT"):
            value, _, unit = value[:-1].partition("[")
        items.append((keyword, value.strip(), unit))
        check_keywords(len(items))
    yield fault or _message(items, start)


def read_xml(text: str) -> Iterator[Fields | InputError]:
    """Rows count the messages."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, iterparse

    if re.search(r"<(!doctype\s+)?html", text[:1000], re.IGNORECASE):
        raise InputError("this is a web page, not orbit data; download the file itself")
    check_count(text.count("EPOCH>") // 2)
    items: list[Item] = []
    depth = count = 0
    try:
        for event, element in iterparse(io.StringIO(text.lstrip()), events=("start", "end")):
            tag = element.tag.rpartition("}")[2]
            depth += 1 if event == "start" else -1
            if depth > MAX_DEPTH:
                raise InputError(f"the XML is nested deeper than the limit of {MAX_DEPTH}")
            if event == "start":
                if version := _VERSION.fullmatch(element.get("id", "")):
                    _check_kind(version[1])
                continue
            if tag == "segment":
                count += 1
                yield _message(items, count)
                items = []
            else:
                items.append((tag if tag.isupper() else "", (element.text or "").strip(), element.get("units", "")))
                check_keywords(len(items))
            element.clear()
    except DefusedXmlException:
        raise InputError("the XML declares entities, which are not expanded; remove its DOCTYPE") from None
    except ParseError as error:
        raise InputError(f"the XML is damaged or cut short: {error}") from None
    if not count:
        raise InputError("the XML holds no OMM or OPM")


def read_json(text: str) -> Iterator[Fields | InputError]:
    """An object or a list of objects, as CelesTrak and Space-Track serve them. Rows count the objects."""
    if re.match(r'\s*\{\s*"format":\s*"osvgui mission"', text):
        raise InputError("this is a mission file; open it as a mission instead of importing it")
    check_count(text.count('"EPOCH"'))
    if text.count(",") > MAX_LINES:
        raise InputError(f"the JSON holds more than the limit of {MAX_LINES:,} values")
    content = parse_json(text, parse_float=str, parse_int=str, parse_constant=str)
    if isinstance(content, dict):
        lists = [
            value for value in content.values() if isinstance(value, list) and value and isinstance(value[0], dict)
        ]
        content = lists[0] if len(lists) == 1 else [content]
    check_count(len(content))
    for row, message in enumerate(content, 1):
        items = list(_json_items(message))
        check_keywords(len(items))
        if any(QUANTITIES[key].units for item in items if (key := meaning(item[0]))):
            yield _message(items, row)
        else:
            yield InputError(
                f"the JSON holds no orbit here, but {quoted(str(items[0][1]) if items else 'something else')}", row=row
            )


def _json_items(message: Any) -> Iterator[Item]:
    for keyword, value in message.items() if isinstance(message, dict) else ():
        if not isinstance(value, dict | list):
            yield keyword, "" if value is None else str(value).strip(), ""


def _check_kind(kind: str) -> None:
    if kind not in ("OMM", "OPM"):
        raise InputError(f"this is a CCSDS {kind}; of the CCSDS messages, only OMM and OPM are read")


def _message(items: Iterable[Item], row: int) -> Fields | InputError:
    values: dict[str, str] = {}
    labels: dict[str, Label] = {}
    for keyword, value, unit in items:
        if (key := meaning(keyword)) is None:
            continue
        if values.get(key, value) != value:
            return InputError("the message gives this twice, with different values", row=row, column=keyword)
        values[key], labels[key] = value, Label(keyword, squash(unit) or split_header(keyword)[1])
    if "mean_motion" in labels and "x_km" not in labels:
        labels.setdefault("bstar", Label("BSTAR"))  # a message that lacks it was cut short
    if "frame" in labels or "time_system" in labels:
        labels.setdefault("epoch", Label("EPOCH"))
    return Fields(values=values, labels=labels, row=row, decimal=".")
