import json
import re

import pytest
import typst
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from pilelog.i18n.messages import catalogue
from pilelog.report.pdf import blocks
from pilelog.report.pdf import document as pdf
from pilelog.report.pdf.blocks import Part
from pilelog.report.pdf.document import Document, write_pdf
from pilelog.report.pdf.fitting import WIDTH_EM
from pilelog.report.pdf.typesetting import printable
from support import ROOT
from support.reports import KAZAKH, pages

DOCUMENT = Document("Title", "Header", "Footer")


def fonts(resources):
    for font in resources.get("/Font", {}).values():
        yield font["/DescendantFonts"][0]["/FontDescriptor"]
    for form in resources.get("/XObject", {}).values():
        yield from fonts(form["/Resources"])


@pytest.mark.parametrize("batch_rows", [10**6, 1], ids=["at once", "bound"])
def test_a_document_is_the_same_archive_however_it_is_set(tmp_path, monkeypatch, batch_rows):
    monkeypatch.setattr(pdf, "BATCH_ROWS", batch_rows)
    monkeypatch.setattr(pdf, "TABLE_ROWS", 2)
    table = blocks.table(["Head"], [[f"row{n}"] for n in range(5)], "l1")
    parts = [
        Part("One", [blocks.paragraph(KAZAKH)]),
        Part("Two", [table, blocks.paragraph("after")], flags=["Flag"]),
    ]
    out = tmp_path / "out.pdf"
    write_pdf(DOCUMENT, parts, out)

    texts, reader = pages(out), PdfReader(out, strict=True)
    assert [re.findall(r"Page \d of \d", text) for text in texts] == [
        [f"Page {n} of 4"] for n in (1, 2, 3, 4)
    ]
    assert KAZAKH in texts[0]
    assert all("Flag Head" in text for text in texts[1:])
    assert re.findall(r"row\d|after", " ".join(texts)) == [*(f"row{n}" for n in range(5)), "after"]
    marks = [(mark.title, reader.get_destination_page_number(mark)) for mark in reader.outline]
    assert marks == [("One", 0), ("Two", 1)]

    # What PDF/A-2b asks of the file as a whole.
    xmp = reader.xmp_metadata
    assert (xmp.pdfaid_part, xmp.pdfaid_conformance) == ("2", "B")
    assert b"NPages>4<" in xmp.stream.get_data()
    assert re.match(rb"%PDF-1\.7\n%[\x80-\xff]{4}", out.read_bytes())
    assert len(reader.trailer["/ID"]) == 2
    assert reader.root_object["/OutputIntents"][0]["/DestOutputProfile"].get_data()
    for page in reader.pages:
        used = list(fonts(page["/Resources"]))
        assert used
        assert all("/FontFile2" in font or "/FontFile3" in font for font in used)


def test_every_character_of_our_own_has_a_glyph():
    sources = [*(ROOT / "report").glob("*.py"), *(ROOT / "calc").rglob("*.py")]
    ours = "".join(path.read_text("utf-8") for path in sources) + KAZAKH
    used = " ".join(english + russian for english, russian in catalogue("ru").items())
    letters = set(re.findall(".[\u0300-\u036f]*", ours + used))
    assert [letter for letter in letters if "[U+" in printable(letter)] == []


@settings(max_examples=10)
@given(st.lists(st.text(st.characters(), max_size=12), min_size=10, max_size=10))
def test_no_text_makes_a_document_fail(tmp_path, texts):
    content = [blocks.title(texts[0]), blocks.table(["x"], [[text] for text in texts], "l1")]
    write_pdf(Document(*texts[:3]), [Part(texts[3], content, texts[4:6])], tmp_path / "out.pdf")
    assert "Page 1 of" in pages(tmp_path / "out.pdf")[0]


def test_letters_are_kept_and_the_unprintable_is_named():
    assert printable("и\u0306 за\u0301мок f\u0304\tsoft\u00adened\r\n") == (
        "й за\u0301мок f\u0304 softened\n"
    )
    assert printable("A\u202e1 中 \ud800") == "A[U+202E]1 [U+4E2D] [U+D800]"


@pytest.mark.parametrize(
    "closing",
    [
        [blocks.remark("Small print")],
        [blocks.table(["Head"], [["row"]], "l1"), blocks.notice("Small print")],
    ],
)
def test_signatures_never_stand_alone_on_a_page(tmp_path, closing):
    end = [*closing, blocks.signatures(["Signed"], ["name", "signature", "date"])]
    parts = [
        Part("Part", [blocks.table(["Head"], [[f"row{n}"] for n in range(count)], "l1"), *end])
        for count in range(72, 88)
    ]
    write_pdf(DOCUMENT, parts, tmp_path / "out.pdf")
    texts = pages(tmp_path / "out.pdf")
    assert len(parts) < len(texts) < 2 * len(parts)  # some fit one page, and some do not
    assert all(re.search(r"Head row.* Small print Signed", t) for t in texts if "Signed" in t)


def test_no_letter_is_wider_than_a_table_takes_it_to_be():
    source = """#set text(font: "Libertinus Serif", size: 100pt)
    #context for (letter, em) in json(bytes(sys.inputs.data)) {
      assert(measure(box[|#letter|]).width - 2 * measure[|].width <= em * 100pt, message: letter)
    }"""
    typst.compile(
        source.encode(), sys_inputs={"data": json.dumps(WIDTH_EM)}, ignore_system_fonts=True
    )
