"""What a zipped workbook says beyond its values, and its size before any memory is spent."""

from __future__ import annotations

import io
import re
import zipfile
from posixpath import basename
from string import ascii_uppercase
from xml.etree import ElementTree

from ..errors import AnalysisError
from ..limits import MAX_UNPACKED_BYTES
from .grid import require_size
from .unreadable import Notes, Unreadable

UNCALCULATED = "#UNCALCULATED!"
HAS_HIDDEN_ROWS = "The workbook has hidden or filtered rows. They are read like the others."
MOST_LISTING_BYTES = 10 * 1024**2  # of the list of sheets, or of styles
CELL = re.compile(rb"<(?P<ns>\w+:|)c (?P<tag>[^>]*[^/>])>(?P<inside>.*?)</(?P=ns)c>", re.DOTALL)
VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>/]*)?>([^<]+)<")
FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
HIDDEN_ROW = re.compile(rb'row [^>]{0,300}(?:hidden="(?:1|true)"|visibility="(?:collapse|filter)")')
ODS_CELL = re.compile(rb"<table:table-cell( [^>]*?)(?:/>|>(.*?)</table:table-cell>)", re.DOTALL)


def shows_plus(number_format: str) -> bool:
    """A format such as 0"+" shows 1600 as 1600+, a unit that is still running."""
    positive = re.sub(r'[\\" ]|_.', "", number_format.split(";")[0])
    return re.search(r"(?:[0#]|General)(?:\+|\*$|\(?S\)?$)|^>", positive) is not None


def mended(content: bytes, notes: Notes) -> tuple[bytes, dict[str, AnalysisError]]:
    """The workbook with errors, missing results and plus signs as text; and oversized sheets."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        raise Unreadable(
            f"The workbook unpacks to {unpacked / 2**20:,.0f} MB, over the limit of "
            f"{MAX_UNPACKED_BYTES // 2**20} MB. Save the one sheet as CSV."
        )
    changed, too_large, hidden = {}, {}, False
    is_ods = "content.xml" in archive.namelist()
    plus = set() if is_ods else _plus_styles(archive)
    stale = not is_ods and re.search(rb'fullCalcOnLoad="[1t]', archive.read("xl/workbook.xml"))
    for name, path in ({"": "content.xml"} if is_ods else _sheet_paths(archive)).items():
        xml = archive.read(path)
        hidden |= any(sign in xml for sign in (b'n="1"', b'n="true', b":visibility")) and bool(
            HIDDEN_ROW.search(xml)
        )
        if is_ods:
            _require_ods_size(xml)
            new = _mended_ods(xml)
        else:
            try:
                require_size(*_extent(xml))
            except AnalysisError as error:
                too_large[name] = error
                continue
            new = _mended_xlsx(xml, plus, notes, stale=bool(stale))
        if new != xml:
            changed[path] = new
    if hidden:
        notes.append(HAS_HIDDEN_ROWS)
    if changed:
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
            for path in dict.fromkeys(archive.namelist()):
                copy.writestr(path, changed.get(path) or archive.read(path))
        content = buffer.getvalue()
    return content, too_large


def _listing(archive: zipfile.ZipFile, path: str) -> ElementTree.Element:
    with archive.open(path) as file:
        return ElementTree.fromstring(file.read(MOST_LISTING_BYTES))


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    links = _listing(archive, "xl/_rels/workbook.xml.rels")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    paths = {}
    for sheet in _listing(archive, "xl/workbook.xml").iterfind(".//{*}sheet"):
        target = next(targets[link] for key, link in sheet.items() if key.endswith("}id"))
        paths[sheet.get("name", "")] = target[1:] if target[:1] == "/" else f"xl/{target}"
    return {name: path for name, path in paths.items() if basename(path)}


def _plus_styles(archive: zipfile.ZipFile) -> set[bytes]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = _listing(archive, "xl/styles.xml")
    formats = styles.iterfind("{*}numFmts/{*}numFmt")
    marked = {each.get("numFmtId") for each in formats if shows_plus(each.get("formatCode", ""))}
    used = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {b' s="%d"' % index for index, style in used if style.get("numFmtId") in marked}


def _extent(xml: bytes) -> tuple[int, int]:
    """The rows and columns that the values span. Calamine would hold every cell between."""
    last = xml.rfind(b' r="', 0, max(xml.rfind(b"v>"), xml.rfind(b"is>"), 0))
    found = re.match(rb' r="[A-Z]*(\d+)', xml[max(last, 0) : last + 30])
    rows = int(found[1]) if found else xml.count(b"row>")
    far = re.findall(rb' r="([A-Z]{2,}(?=\d)|[A-Z](?=\d{8}))(\d+)"[^>]*[^/>]?(?<!/)>', xml)
    if not far:
        letters = ascii_uppercase if rows > 500_000 else "A"
        return rows, sum(f' r="{letter}'.encode() in xml for letter in letters)
    widest = max((letters for letters, _ in far), key=lambda letters: (len(letters), letters))
    columns = sum((letter - 64) * 26**power for power, letter in enumerate(widest[::-1]))
    return max(rows, *(int(row) for _, row in far)), columns


def _mended_xlsx(xml: bytes, plus: set[bytes], notes: Notes, *, stale: bool) -> bytes:
    xml = xml.replace(b' t="e"', b' t="str"')
    plus = {style for style in plus if style in xml}
    if not plus and not any(sign in xml for sign in (b"<f>", b"<f ", b":f>", b":f ")):
        return xml
    # A program that cannot calculate stores 0 for each result, and asks for them all afresh.
    results = (
        VALUE.search(cell["inside"]) for cell in CELL.finditer(xml) if FORMULA.search(cell[0])
    )
    placeholders = stale and all(not found or found[1] == b"0" for found in results)
    newer = set()

    def mend(cell: re.Match[bytes]) -> bytes:
        tag, inside = b" " + cell["tag"], cell["inside"]
        formula = FORMULA.search(inside)
        if not formula and not plus:
            return cell[0]
        value = VALUE.search(inside)
        if formula and not value and b't="str"' in tag and not placeholders:
            newer.add("A formula that gives empty text is an empty cell.")
            return cell[0]
        if formula and (placeholders or not value) and b"is>" not in inside:
            text = UNCALCULATED.encode()
        elif value and any(style in tag for style in plus) and not re.search(rb' t="[^n]', tag):
            newer.add("Numbers that the sheet shows with a plus sign are still running.")
            number = f"{float(value[1]):.15g}"
            text = (number + "0" * (number[-4:-3] == ".") + "+").encode()
        else:
            return cell[0]
        ns, tag = cell["ns"], re.sub(rb' t="\w+"', b"", tag)
        return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (ns, tag, ns, text, ns, ns)

    xml = CELL.sub(mend, xml)
    for note in sorted(newer - set(notes)):
        notes.add_newer(note)
    return xml


def _require_ods_size(xml: bytes) -> None:
    """A few bytes can say that a row or a cell is repeated a million times."""
    for table in xml.split(b"<table:table ")[1:]:
        filled = table[: table.rfind(b"value-type=") + 1]
        lines = filled.count(b"<table:table-row") + _repeats(b"rows", filled)
        rows = filled.split(b"<table:table-row")[1:] if b"columns-repeated" in filled else []
        spans = (row[: row.rfind(b"value-type=") + 1] for row in rows)
        widths = (row.count(b"<table:table-cell") + _repeats(b"columns", row) for row in spans)
        require_size(lines, max(widths, default=1))


def _repeats(what: bytes, xml: bytes) -> int:
    return sum(int(count) - 1 for count in re.findall(what + rb'-repeated="(\d+)"', xml))


def _mended_ods(xml: bytes) -> bytes:
    def mend(cell: re.Match[bytes]) -> bytes:
        tag, shown = cell[1], re.sub(rb"<[^>]*>", b"", cell[2] or b"").strip()
        number = re.search(rb'office:value="([^"]+)"', tag)
        if b'value-type="error"' in tag or (
            b"formula=" in tag and re.match(rb"#[A-Z]|Err:", shown)
        ):
            text = shown or b"#ERROR!"
        elif b"formula=" in tag and b"value-type" not in tag and b"<text:p" not in (cell[2] or b""):
            text = UNCALCULATED.encode()
        elif number and shown.endswith(b"+"):
            text = number[1] + b"0" * (number[1][-4:-3] == b".") + b"+"
        else:
            return cell[0]
        repeated = b"".join(re.findall(rb' table:number-columns-repeated="\d+"', tag))
        opening = b'<table:table-cell%s office:value-type="string">' % repeated
        return opening + b"<text:p>%s</text:p></table:table-cell>" % text

    return ODS_CELL.sub(mend, xml) if b"formula=" in xml or b"+</text:p>" in xml else xml
