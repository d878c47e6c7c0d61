"""The site's menu and its reference, both worked out from the manual, so that no list is kept twice."""

import inspect
import re
from collections.abc import Iterator
from typing import Any, get_args, get_origin, get_type_hints

import lorenz_core as lc


def sections(markdown: str, marks: str) -> dict[str, str]:
    """The text under each heading that starts with these `marks`, such as "##"."""
    _, *parts = re.split(rf"^{marks} (.+)\n", markdown, flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def menu(index: str, reference_pages: list[str]) -> str:
    """Sphinx's menu, in Markdown: the pages that the manual's index links to, under the index's headings."""
    groups = {"Start": index.partition("\n## ")[0], **sections(index, "##")}
    pages = {title: re.findall(r"\]\(([\w./]+)\.(?:md|ipynb)\)", text) for title, text in groups.items()}
    pages["Start"].insert(0, "../README")
    pages["Python reference"] = reference_pages
    return "".join(
        "\n".join(["\n```{toctree}", ":hidden:", f":caption: {title}", *names, "```\n"])
        for title, names in pages.items()
    )


def reference_groups(library_page: str) -> dict[str, list[str]]:
    """Every public name, under the task that the library's page lists it for.

    A class that the page does not list goes with the first task that hands it to the user.
    """
    tasks = sections(sections(library_page, "##")["Functions"], "###")
    task_of: dict[str, str] = {}
    for task, table in tasks.items():
        calls = " ".join(re.findall(r"^\|(.*?)\|", table, re.M))
        for name in re.findall(r"`(\w+)[(.`]", calls):
            if name not in lc.__all__:
                raise ValueError(f"docs/library.md lists {name}, which is not public.")
            task_of.setdefault(name, task)
    waiting = list(task_of)
    while waiting:
        giver = waiting.pop(0)
        for name in _classes_given_by(getattr(lc, giver)):
            if name not in task_of:
                task_of[name] = task_of[giver]
                waiting.append(name)
    if missing := [name for name in lc.__all__ if name not in task_of]:
        raise ValueError(f'Give these a row under "Functions" in docs/library.md: {", ".join(missing)}.')
    return {task: [name for name in task_of if task_of[name] == task] for task in tasks}


def _classes_given_by(public: Any) -> Iterator[str]:
    """The public classes that a function returns, or that a class's attributes and methods give."""
    if inspect.isfunction(public):
        yield from _public_classes(get_type_hints(public).get("return"))
        return
    for annotation in get_type_hints(public).values():
        yield from _public_classes(annotation)
    for name, member in vars(public).items():
        # A property keeps its function in `fget`, and a cached one in `func`.
        function = getattr(member, "fget", None) or getattr(member, "func", member)
        if inspect.isfunction(function) and not name.startswith("_"):
            yield from _classes_given_by(function)


def _public_classes(annotation: Any) -> Iterator[str]:
    kind = get_origin(annotation) or annotation
    if inspect.isclass(kind) and getattr(lc, kind.__name__, None) is kind:
        yield kind.__name__
    for part in get_args(annotation):
        yield from _public_classes(part)


def reference_page(task: str, names: list[str]) -> str:
    """One task's page, in reStructuredText: a line for each name, and then their docstrings."""
    classes = sorted(name for name in names if inspect.isclass(getattr(lc, name)))
    functions = [name for name in names if name not in classes]
    lines = [task, "=" * len(task), "", ".. currentmodule:: lorenz_core", "", ".. autosummary::"]
    lines += ["   :signatures: none", ""]
    lines += [f"   {name}" for name in functions + classes]
    for title, directive, members in (
        ("Functions", "autofunction", functions),
        ("Classes", "autoclass", classes),
    ):
        if members:
            lines += ["", title, "-" * len(title), "", *(f".. {directive}:: {name}" for name in members)]
    return "\n".join(lines) + "\n"
