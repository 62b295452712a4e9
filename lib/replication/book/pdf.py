"""``run.py pdf``: the book as one page, printed by Chromium."""

import shutil
from pathlib import Path

from replication.book.browser import chromium
from replication.book.render import render
from replication.paths import BUILD
from tailcheck.files import write_atomically

_FOOTER = '<div style="font-size:8px;width:100%;text-align:center"><span class="pageNumber"></div>'
# Point links inside the document, not at files on this machine, and list the chapters in front.
_FOR_PRINT = """() => {
    for (const link of [...document.links].filter(each => each.protocol == "file:")) {
        const target = link.hash.split("#").pop();
        if (document.getElementById(target)) link.href = "#" + target;
        else link.removeAttribute("href");
    }
    const contents = document.getElementById("jb-print-toc");
    contents.replaceChildren();
    document.querySelectorAll(".toctree-wrapper > section").forEach((chapter, i) => {
        chapter.id ||= "chapter-" + i;
        const link = contents.appendChild(document.createElement("a"));
        link.href = "#" + chapter.id;
        link.textContent = chapter.querySelector("h1, h2").textContent.replace(/#$/, "");
    });
}"""


def print_pdf(target: Path = BUILD / "tailcheck.pdf") -> Path:
    """Print the committed outputs, with bookmarks and page numbers."""
    with chromium() as browser:
        single = render(builder="singlehtml", output=target.parent / "print")
        # The single page links to its files as if it stood at the root of the output.
        page = browser.new_page(color_scheme="light")
        page.goto(Path(shutil.copy(single, single.parents[1] / "print.html")).as_uri(), timeout=0)
        page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => 0)")
        page.evaluate(_FOR_PRINT)
        document = page.pdf(
            format="A4",
            margin=dict.fromkeys(("top", "bottom", "left", "right"), "16mm"),
            print_background=True,
            display_header_footer=True,
            header_template="<span></span>",
            footer_template=_FOOTER,
            outline=True,
            tagged=True,
        )
    write_atomically(target, document)
    return target
