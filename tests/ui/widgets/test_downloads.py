from streamlit.runtime.media_file_storage import MediaFileKind
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from tests.ui.driving import open_page


def test_large_downloads_that_differ_in_one_digit_are_not_mixed_up():
    open_page("simulation")
    storage = MemoryMediaFileStorage("/media")
    for digit in (b"1", b"2"):
        report = b" " * 4_000_000 + digit + b" " * 500_000
        name = storage.load_and_get_id(report, "text/html", MediaFileKind.DOWNLOADABLE, "r.html")
        assert storage.get_file(name).content.strip() == digit
