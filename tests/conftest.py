import os

import pytest
from hypothesis import settings

from tests.drawing import LABELS, draw_page

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def labelled_folder(tmp_path_factory):
    """european/en.png, chinese/zh-Hans.png, japanese/ja.png and korean/ko.png. Never change it."""
    folder = tmp_path_factory.mktemp("labelled")
    for language in ("en", "zh-Hans", "ja", "ko"):
        (folder / LABELS[language]).mkdir()
        draw_page(language).save(folder / LABELS[language] / f"{language}.png")
    return folder


@pytest.fixture(scope="session", autouse=True)
def no_terminal_width():
    """Tables are fitted to $COLUMNS, which a shell or readline may have set."""
    os.environ.pop("COLUMNS", None)
