"""Makes docs/table.jpg, a scanned notice, and docs/table.png, which shows it beside docsort's Markdown.

Run `python -m datasets.table_picture`. It needs Chromium and Debian's fonts-noto-cjk.
"""

import io
import shutil
import subprocess
import sys
from pathlib import Path
from random import Random

import numpy as np
from markdown_it import MarkdownIt
from PIL import Image
from playwright.sync_api import Page, sync_playwright

from datasets.render.pages import FLATBED
from datasets.render.scanner import NEVER, always
from docsort.reporting.html import data_uri

SCAN = Path(__file__).parents[1] / "docs" / "table.jpg"
PICTURE = SCAN.with_suffix(".png")
NOTICE = """
<style>
body { font: 44px/1.7 "Noto Serif CJK KR"; width: 1300px; margin: 0; padding: 130px }
h1, h2, th { font-family: "Noto Sans CJK KR" } h1 { font-size: 72px; margin: 0 0 40px } h2 { font-size: 50px }
table { border-collapse: collapse; width: 100%; margin-bottom: 50px } th { background: #ddd }
td, th { border: 3px solid; padding: 10px 30px; text-align: center } p { text-align: justify; margin: 0 }
</style>
<h1>가을 문화 강좌 안내</h1>
<p>마을 도서관에서는 주민 여러분을 위하여 가을 문화 강좌를 마련하였습니다.
수강을 원하는 분은 아래 표를 보고 안내 창구에서 신청하시기 바랍니다.</p>
<h2>1. 강좌와 수강료</h2>
<table>
<tr><th>대상<th>강좌<th>정원<th>수강료
<tr><td rowspan=2>어린이<td>그림책 읽기<td>20<td>15,000
<tr><td>종이접기<td>12<td>18,000
<tr><td rowspan=2>어른<td>생활 글쓰기<td>25<td>30,000
<tr><td>사진 교실<td>16<td>42,500
</table>
<p>• 재료비는 따로 받지 않습니다.<p>• 자리가 차면 접수를 마감합니다.
"""
SIDE_BY_SIDE = """
<style>
body {{ display: grid; grid-template-columns: 1fr 1fr; gap: 8px 30px; width: 940px; margin: 0; padding: 20px;
  font: 15px/1.6 "Noto Sans CJK KR"; word-break: keep-all }}
img {{ width: 100%; border: 1px solid #bbb }} h1 {{ font-size: 26px }} h2 {{ font-size: 19px }}
table {{ border-collapse: collapse }} td {{ border: 1px solid #bbb; padding: 5px 18px }} code {{ color: #555 }}
</style>
<code>docs/table.jpg</code><code>docsort read docs/table.jpg --format markdown</code>
<img src="{scan}"><div>{markdown}</div>
"""


def photograph(page: Page, html: str) -> Image.Image:
    page.set_content(f"<!DOCTYPE html>{html}")
    return Image.open(io.BytesIO(page.locator("body").screenshot())).convert("L")


def main() -> None:
    scanner = FLATBED._replace(skew=always(1.3), blur=always(0.5), grain=always(0.012), bilevel=NEVER)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        pixels = scanner.scan(255 - np.asarray(photograph(page, NOTICE)), Random(0), 0.62)
        Image.fromarray(pixels).save(SCAN, quality=65, optimize=True)
        command = [sys.executable, "-m", "docsort", "read", str(SCAN), "--format", "markdown"]
        markdown = MarkdownIt().enable("table").render(subprocess.check_output(command, encoding="utf8"))
        picture = photograph(page, SIDE_BY_SIDE.format(scan=data_uri(pixels), markdown=markdown))
        picture.save(PICTURE, optimize=True)
    print(PICTURE)


if __name__ == "__main__":
    main()
