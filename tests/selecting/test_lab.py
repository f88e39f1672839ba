import json
import re

from markdown_it import MarkdownIt

from made import DESCRIPTION, write_review
from scheme_review.commands.lab import CONTENTS, working_copies


def test_the_contents_page_follows_the_report_and_links_every_notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    description = DESCRIPTION.replace("All payments", '"<b>[All]</b> *payments*"')
    copies, _ = working_copies(write_review(tmp_path / "review", description=description))
    [cell] = json.loads((copies / CONTENTS).read_bytes())["cells"]
    page = MarkdownIt().render(cell["source"])
    links = re.findall(r'href="(.*?)"', page)
    assert sorted([CONTENTS, *links]) == sorted(path.name for path in copies.glob("*.ipynb"))
    assert (links[0], links[-1]) == ("key_findings.ipynb", "glossary.ipynb")
    assert len(re.findall(r"</a>(?:</strong>)?: \S.{20,}", page)) == len(links)
    assert "&lt;b&gt;[All]&lt;/b&gt; *payments*, payments per claim incurred</a>" in page
