"""Checks that the manual's code stands in some compiled source, and that its links lead somewhere."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SUFFIXES = {"cpp": (".cpp", ".h"), "java": (".java",), "aidl": (".aidl",)}


def flattened(code):
    return "".join(f"\n{line.strip()}" for line in code.splitlines() if line.strip()) + "\n"


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def faults(page, sources):
    text = page.read_text()
    # The tutorial's own test builds its code.
    for language, code in re.findall(r"^```(cpp|java|aidl)\n(.*?)^```", text, re.M | re.S):
        if page.name != "tutorial.md" and not any(flattened(code) in source for source in sources[language]):
            yield f"this code is in no example or test: {code.splitlines()[0]}"
    for target, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", re.sub(r"```.*?```", "", text, flags=re.S)):
        path = page.parent / target if target else page
        if not path.exists() or (anchor and anchor not in anchors(path)):
            yield f"this link leads nowhere: {target}#{anchor}"


files = [*ROOT.glob("examples/**/*.*"), *ROOT.glob("tests/**/*.*")]
compiled = {language: [flattened(file.read_text(errors="replace")) for file in files if file.suffix in suffixes]
            for language, suffixes in SUFFIXES.items()}
pages = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
found = [f"{page.name}: {fault}" for page in pages for fault in faults(page, compiled)]
readme = pages[0].read_text()
found += [f"README.md does not list {page.name}" for page in pages[1:] if f"docs/{page.name}" not in readme]
sys.exit("\n".join(found) or 0)
