"""Reads an XSpec file with its imports, and lists the files that it needs."""

from dataclasses import dataclass
from pathlib import Path

from stook_rules.bundles.files import RuleFile, read, resolve
from stook_rules.bundles.lookups import lookup_files
from stook_rules.errors import Place, RulesError
from stook_rules.testing.xspec.scenarios import Scenario, scenarios_of
from stook_rules.testing.xspec.vocabulary import X, XspecNode, check
from stook_rules.xml import parsing


@dataclass(frozen=True, slots=True)
class Description:
    """`rule_files` has the stylesheet or Schematron that is under test, and then any helpers."""

    roots: list[XspecNode]
    schematron: str | None
    rule_files: dict[str, Place]
    samples: dict[str, Place]
    variables: list[XspecNode]
    scenarios: list[Scenario]

    @property
    def root(self) -> XspecNode:
        return self.roots[0]

    def lookups(self, folder: Path) -> dict[str, Place]:
        """The files that its XPaths may read."""
        files = [RuleFile(each.file, each.element, ()) for each in self.roots]
        return dict(lookup_files(folder, files))


def read_description(folder: Path, path: str) -> Description:
    roots = _with_imports(folder, path)
    root = roots[0]
    top = [child for each in roots for child in each.children()]
    scenarios = scenarios_of(roots)
    subject = root.get("schematron") or root.get("stylesheet")
    if scenarios and not subject:
        other = "XQuery" if root.get("query") else "XProc" if root.get("xproc") else None
        problem = f"Testing {other} is not supported by stook test. " if other else ""
        raise RulesError(
            f'{problem}x:description needs the attribute "stylesheet" or "schematron".', root.place
        )
    if not scenarios and not any(each.get("shared") for each in top):
        raise RulesError("This file expects nothing. Add an x:expect to a scenario.", root.place)

    rules = {resolve(subject, root.place): root.place} if subject and scenarios else {}
    schematron = next(iter(rules), None) if root.get("schematron") else None
    for helper in (each for each in top if each.kind == "helper"):
        rules[resolve(helper.get("stylesheet") or "", helper.place)] = helper.place
    variables = [each for each in top if each.kind in ("param", "variable")]
    used = [*variables, *(node for scenario in scenarios for node in scenario.nodes)]
    _check_subject(used, variables, schematron is not None)

    samples = {each.file: each.place for each in roots}
    samples |= {resolve(href, n.place): n.place for n in used if (href := n.get("href"))}
    return Description(roots, schematron, rules, samples, variables, scenarios)


def _with_imports(folder: Path, path: str) -> list[XspecNode]:
    roots = [_parse(folder, path, None)]
    for root in roots:
        for each in root.children("import"):
            imported = resolve(each.get("href") or "", each.place)
            if all(imported != known.file for known in roots):
                roots.append(_parse(folder, imported, each.place))
    return roots


def _parse(folder: Path, path: str, wanted_at: Place | None) -> XspecNode:
    try:  # Not as a rule file, since comments in samples are a part of them.
        root = XspecNode(parsing.parse(read(folder, path, wanted_at)), path)
    except parsing.XmlError as error:
        problem = f"This is not well-formed XML: {error.problem}"
        raise RulesError(problem, Place(path, error.line)) from error
    if root.element.tag != f"{X}description":
        raise RulesError("This is not XSpec, whose root element is x:description.", root.place)
    check(root)
    return root


def _check_subject(used: list[XspecNode], variables: list[XspecNode], is_schematron: bool) -> None:
    for node in used:
        if not is_schematron and node.kind.startswith("expect-"):
            problem = f'x:{node.kind} needs the attribute "schematron" on x:description.'
        elif is_schematron and (node.kind == "call" or node.get("mode")):
            problem = "A call or a mode for a Schematron is not supported by stook test."
        elif is_schematron and node.kind == "param" and not _is_phase(node, variables):
            problem = 'For a Schematron, no x:param but "phase" is supported by stook test.'
        else:
            continue
        raise RulesError(problem, node.place)


def _is_phase(node: XspecNode, variables: list[XspecNode]) -> bool:
    """Newer versions of XSpec have the name in a namespace."""
    return (node.get("name") or "").rpartition(":")[2] == "phase" and node in variables
