import pandas as pd

from forexweb.extracts.values import codes


def test_the_lek_is_told_by_either_of_its_codes():
    assert codes.is_lek(pd.Series([codes.LEK, "1/ALL", "LEK", "USD"])).tolist() == [True, True, True, False]
