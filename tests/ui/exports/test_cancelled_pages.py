import pytest
from PySide6.QtCore import QSize

from lapviz.base.monitor import UNWATCHED, Cancelled
from lapviz.ui.exports.figure import Figure
from lapviz.ui.exports.pages import pictures, write_pages


def test_a_pdf_cancelled_inside_a_figure_leaves_no_file_and_no_warning(qapp, qtlog, tmp_path):
    def cancel(painter, medium):
        raise Cancelled

    blocks = [pictures([Figure("Plot", QSize(200, 100), [cancel])])]
    with pytest.raises(Cancelled):
        write_pages(str(tmp_path / "report.pdf"), "Report", blocks, UNWATCHED)
    assert not (tmp_path / "report.pdf").exists()
    assert not [record.message for record in qtlog.records if "QPainter" in record.message]
