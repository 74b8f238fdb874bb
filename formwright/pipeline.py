"""The stages in order: declare, prove, stabilise, lower and emit, then write."""

from __future__ import annotations

import inspect
import multiprocessing
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from pathlib import Path, PurePosixPath

from .audit.findings import audit_paper
from .declare.loading import Derivations, open_derivations
from .declare.modules import Module
from .emit import writer
from .emit.banner import SHARED, banner
from .emit.package import Files, check_package_name, module_files, shared_files
from .emit.plain_forms import plain_form_files
from .emit.probes import probe_files
from .emit.project import other_project, project_file
from .emit.reference import audit_files, module_page, overview_pages
from .emit.runtime_copy import runtime_files
from .errors import FormwrightError, reported_at
from .expressions.extremes import room_for_extremes
from .expressions.spelling import spelling
from .processes import follow_parent
from .prove.cautions import cautions
from .prove.claims import judge
from .stabilise.account import account_of

Report = Callable[[str], None]


def _silent(line: str) -> None:
    pass


def generate(
    derivations: str | Path | None = None,
    out: str | Path = "generated",
    *,
    package: str | None = None,
    only: Sequence[str] = (),
    check: bool = False,
    jobs: int = 1,
    report: Report = _silent,
) -> list[str]:
    """Derive, prove and write a package under ``out``. Return how ``out`` differed from it.

    ``derivations`` is a folder or one file, by default the bundled ones. ``only`` names the
    modules to regenerate, leaving the rest. With ``check``, nothing is written. ``report``
    is given each line of progress; with ``jobs`` above 1 it runs in other processes.
    """
    location, out = None if derivations is None else Path(derivations), Path(out)
    source = open_derivations(location)
    package = package or source.package_name
    check_package_name(package)
    parts = (
        sorted({part for name in only for part in source.parts_declaring(name)}) or source.parts()
    )
    if jobs > 1 and len(parts) > 1:
        batches = _in_parallel(jobs, [(location, part, package, only, report) for part in parts])
    else:
        batches = [_part_files(source, part, package, only, report) for part in parts]
    files = _joined(batches)
    _require_modules(source, _module_names(files), only)
    kept = _kept(out, package, parts) if only else {}
    everything = kept | files
    files |= shared_files(package, _module_names(everything), _summary(source))
    files |= overview_pages(package, everything)
    code = [text for path, text in (kept | files).items() if path.endswith(".py")]
    files |= runtime_files(package, code)
    if other := other_project(out, package):
        report(f"note    {other} is left as it is, so it decides what pip installs from {out}")
    else:
        files |= project_file(package, kept | files)
    changes = writer.plan(out, package, files, keep=kept)
    differences = changes.differences()
    if not check:
        writer.apply(changes, package)
        report(f"write   {out}: {len(changes.write)} written, {len(changes.remove)} removed")
    return differences


def _origin(part: str) -> str:
    return f"the derivation {part}"


def _kept(out: Path, package: str, parts: Sequence[str]) -> Files:
    """What the other modules wrote last time. What all share, and the parts' audits, start afresh."""

    def is_renewed(path: str, text: str) -> bool:
        origins = [SHARED, *(map(_origin, parts) if "/_audit/" in path else ())]
        is_shared = path == writer.PROJECT or "/_runtime/" in path
        return is_shared or any(banner(path, origin) in text for origin in origins)

    earlier = writer.earlier_files(out, package)
    return {path: text for path, text in earlier.items() if not is_renewed(path, text)}


@room_for_extremes()
def _part_files(
    source: Derivations, part: str, package: str, only: Sequence[str], report: Report
) -> Files:
    """One top-level file or folder of the derivations, through every stage."""
    report(f"derive  {part}")
    origin = _origin(part)
    batches = []
    for module in source.modules(part):
        if only and module.name not in only:
            continue
        for caution in cautions(module):
            report(f"warning {caution}")
        verdicts = [judge(claim) for claim in module.claims]
        for claim, found in zip(module.claims, verdicts, strict=True):
            if claim.exact and found.verdict == "checked":
                report(
                    f'warning {claim.place}: the claim "{claim.statement}" is only checked: '
                    + "; ".join(found.remarks)
                )
        counts = Counter(found.verdict for found in verdicts)
        report(
            f"prove   {module.name}: {counts['proved']} claims proved, {counts['checked']} checked"
        )
        subject = f"{module.name} cannot be generated"
        with reported_at(module.place, subject), spelling(module.numbers):
            for kernel in module.kernels.values():
                with reported_at(kernel.place, kernel.full_name):
                    report(f"stabilise {kernel.full_name}: {account_of(kernel)}")
            batches.append(module_files(package, module, origin))
            batches.append(module_page(package, module, verdicts, origin))
            batches.append(probe_files(package, module, origin))
        report(f"emit    {module.name}: {', '.join(module.kernels)}")
    for paper in source.papers(part):
        findings = audit_paper(paper)
        differing = sum(finding["status"] == "differs" for finding in findings)
        report(f"audit   {paper.key}: {len(findings)} entries, {differing} differ")
        batches.append(
            audit_files(package, paper, findings, origin) | plain_form_files(package, paper, origin)
        )
    return _joined(batches)


def _part_files_afresh(
    location: Path | None, part: str, package: str, only: Sequence[str], report: Report
) -> Files:
    return _part_files(open_derivations(location), part, package, only, report)


def _in_parallel(
    jobs: int, tasks: Sequence[tuple[Path | None, str, str, Sequence[str], Report]]
) -> list[Files]:
    before = set(multiprocessing.active_children())
    with ProcessPoolExecutor(
        min(jobs, len(tasks)), multiprocessing.get_context("spawn"), follow_parent
    ) as pool:
        futures = [pool.submit(_part_files_afresh, *task) for task in tasks]
        try:
            return [future.result() for future in as_completed(futures)]
        except BrokenExecutor:
            raise FormwrightError("a process that was running a derivation was killed") from None
        finally:  # after a failure, the others' work is of no use
            for worker in set(multiprocessing.active_children()) - before:
                worker.terminate()


def _joined(batches: Sequence[Files]) -> Files:
    counts = Counter(path for batch in batches for path in batch)
    for path, count in sorted(counts.items()):
        if count > 1:
            raise FormwrightError(
                f"two modules or papers are both called {PurePosixPath(path).stem}"
            )
    return dict(sorted(item for batch in batches for item in batch.items()))


def _module_names(files: Files) -> list[str]:
    paths = map(PurePosixPath, files)
    return sorted(path.stem for path in paths if path.parent.name == "_metadata")


def _require_modules(source: Derivations, found: Sequence[str], wanted: Sequence[str]) -> None:
    for name in wanted:
        if name not in found:
            raise FormwrightError(
                f"{source.only_file or source.folder} declares no module {name!r}"
            )
    if not found:
        raise FormwrightError(f"{source.only_file or source.folder} declares no Module")


def _summary(source: Derivations) -> str:
    return inspect.cleandoc(source.root.__doc__ or "Kernels generated from symbolic derivations.")


def load(module: str, derivations: str | Path | None = None) -> Module:
    """Run a derivation and return its module, whose steps, claims and kernels hold SymPy expressions."""
    source = open_derivations(None if derivations is None else Path(derivations))
    found = {
        each.name: each for part in source.parts_declaring(module) for each in source.modules(part)
    }
    _require_modules(source, list(found), [module])
    return found[module]
