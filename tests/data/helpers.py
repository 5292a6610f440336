import io
import zipfile
from xml.sax.saxutils import escape


def codes(data):
    """The notices after the one that states the guesses."""
    return {notice.code for notice in data.notices} - {"read-as"}


def message(data, code):
    return next(notice.message for notice in data.notices if notice.code == code)


def edges(data):
    """{"a-b": weight} for each edge."""
    weights = data.weights.tocoo()
    assert (weights != weights.T).nnz == 0
    triples = zip(weights.row, weights.col, weights.data, strict=True)
    return {f"{data.names[i]}-{data.names[j]}": w for i, j, w in triples if i <= j}


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text)
    return content.getvalue()


def xlsx(sheets, first_cell=("A", 1)):
    """A minimal workbook from {name: rows}."""
    left, top = first_cell

    def cell(value, column, row):
        at = f"{left[:-1]}{chr(ord(left[-1]) + column)}{row}"
        if isinstance(value, str):
            return f'<c r="{at}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return "" if value is None else f'<c r="{at}"><v>{value}</v></c>'

    relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    members, listed, links = {"[Content_Types].xml": "<Types/>"}, "", ""
    for number, (name, rows) in enumerate(sheets.items(), 1):
        body = "".join(
            f'<row r="{r}">{"".join(cell(value, c, r) for c, value in enumerate(row))}</row>'
            for r, row in enumerate(rows, top)
        )
        part = f"worksheets/sheet{number}.xml"
        members[f"xl/{part}"] = f"<worksheet><sheetData>{body}</sheetData></worksheet>"
        listed += f'<sheet name="{name}" sheetId="{number}" r:id="r{number}"/>'
        links += f'<Relationship Id="r{number}" Type="{relations}/worksheet" Target="{part}"/>'
    members["_rels/.rels"] = (
        f'<Relationships><Relationship Id="r0" Type="{relations}/officeDocument" '
        'Target="xl/workbook.xml"/></Relationships>'
    )
    members["xl/workbook.xml"] = (
        f'<workbook xmlns:r="{relations}"><sheets>{listed}</sheets></workbook>'
    )
    members["xl/_rels/workbook.xml.rels"] = f"<Relationships>{links}</Relationships>"
    return zipped(members)


def ods(rows):
    def cell(value):
        if isinstance(value, str):
            inside = f'office:value-type="string"><text:p>{escape(value)}</text:p>'
        else:
            inside = f'office:value-type="float" office:value="{value}">'
        return f"<table:table-cell {inside}</table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def contents(table):
    """Everything in a table, in a form that can be compared."""
    columns = [
        (
            column.header,
            None if column.cells is None else list(column.cells),
            None if column.numbers is None else list(map(repr, column.numbers.tolist())),
            column.strays.tolist(),
            column.decimal,
            column.role,
        )
        for column in table.columns
    ]
    return columns, table.description, table.notices, table.preamble, table.fill
