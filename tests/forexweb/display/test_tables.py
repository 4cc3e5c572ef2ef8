from forexweb.display.tables import Cell, Table, money, row
from forexweb.display.tags import show_blocks


def test_a_cells_words_and_link_never_become_markup():
    cells = [Cell("<b>", link='/?a="1"&b', flag="quiet"), Cell("A & B", flag="warning"), money(-5), "<i>"]
    assert (
        '<tr class="total"><th scope="row"><a href="/?a=&quot;1&quot;&amp;b" class="quiet">&lt;b&gt;</a></th>'
        '<td><span class="warning">A &amp; B</span></td><td class="figure">−$5</td><td>&lt;i&gt;</td></tr>'
    ) in show_blocks([Table("", list("abcd"), [row(*cells, style="total")])])
