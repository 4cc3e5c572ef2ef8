import io
import zipfile

import pytest

from forexweb.extracts import LIMITS, check_size, limits, read
from riskcore.messages import Refusal


def test_a_size_can_be_refused_before_the_file_is_read():
    check_size(LIMITS.bytes)
    with pytest.raises(Refusal, match="larger than 300 MB"):
        check_size(LIMITS.bytes + 1)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"a\n" * (LIMITS.rows + 1), "rows"), (b"a," * (LIMITS.columns + 1), "columns"), (b"," * 3_000_000, "columns")],
    ids=["rows", "columns", "one endless line"],
)
def test_text_beyond_a_limit_is_refused(content, cause):
    with pytest.raises(Refusal, match=rf"more than \d+ {cause}"):
        read("ledger", content)


def test_empty_columns_do_not_count():
    assert len(read("budget", b"month,USD%b\n2019-04,1.3%b" % (b"," * 900, b"," * 900)).rows) == 1


def test_a_workbook_that_unpacks_too_far_is_refused_unopened(monkeypatch):
    monkeypatch.setattr(limits, "LIMITS", limits.Limits(unpacked_bytes=1_000_000))
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 1_000_001)
    with pytest.raises(Refusal, match="unpacks to more than 1 MB"):
        read("ledger", out.getvalue())


def test_progress_rises_to_one_and_may_stop_the_reading():
    content = b"BFY,FP,DT,FUND,CK,FRNAMT,AMOUNT\n" + b"2019,2,KR,L101,USD,1,2\n" * 3000
    shares = []
    read("ledger", content, progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def stop(share):
        if share:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        read("ledger", content, progress=stop)
