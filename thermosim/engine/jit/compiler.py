"""From Python functions to object code, through numba. Only a real compilation imports this."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import CellType, FunctionType, ModuleType
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from thermosim.engine.jit.fingerprint import (
    closure_of,
    globals_of,
    is_library,
    is_own,
    members,
    methods_of,
    names_in,
    source_of,
)
from thermosim.engine.jit.machine_code import EntryPoint, MachineCode, ObjectCode, target_machine
from thermosim.engine.jit.record_types import RecordType
from thermosim.state.record import Record

_OPTIONS: dict[str, Any] = {
    # The loop allocates nothing, so it needs no reference counts, which would double its time.
    "_nrt": False,
    "error_model": "numpy",
    "fastmath": {"contract", "nnan", "nsz"},
    "forceinline": True,
}
# Code from outside the package treats NaN, a division by zero and an index as Python does.
_CHECKED = _OPTIONS | {"error_model": "python", "fastmath": False, "boundscheck": True}
_COPY = "compiled."  # begins the name of each function that is compiled here
# What any process can give code that is loaded without numba.
_C_LIBRARY = {
    *("exp", "expm1", "exp2", "log", "log1p", "log2", "log10", "pow", "sqrt", "cbrt", "hypot"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "atan2", "sinh", "cosh", "tanh"),
    *("floor", "ceil", "trunc", "fabs", "fmod", "erf", "erfc"),
}


def compile_entries(entries: Mapping[str, EntryPoint]) -> ObjectCode | MachineCode:
    """Return object code or, if it needs numba's own routines, code for this process alone."""
    with _optimisation_deferred():
        functions = _compiled_by_numba(entries)
    symbols = {name: function.native_name for name, function in functions.items()}
    # numba keeps a function apart from its C wrapper, which would make each hook two calls.
    texts = (
        function.inspect_llvm().replace(" noinline", " nounwind") for function in functions.values()
    )
    module, *others = map(llvm.parse_assembly, texts)
    for other in others:
        module.link_in(other)
    recurses = any("numba.unresolved" in variable.name for variable in module.global_variables)
    for function in module.functions:
        if not function.is_declaration and function.name not in symbols.values():
            function.linkage = llvm.Linkage.internal

    # The loops are a few turns long and already work on vectors: unrolling them does harm.
    machine, tuning = target_machine(), llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_unrolling = tuning.loop_vectorization = tuning.loop_interleaving = False
    tuning.slp_vectorization = False
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)

    needed = {function.name for function in module.functions if function.is_declaration}
    if not recurses and all(name.startswith("llvm.") for name in needed - _C_LIBRARY):
        return ObjectCode(symbols, machine.emit_object(module))
    functions = _compiled_by_numba(entries)
    return MachineCode({name: function.address for name, function in functions.items()}, functions)


def explained(error: Exception) -> str:
    """Return numba's reason and the line that it concerns, without the calls that led there."""
    text = re.sub(r"\x1b\[\d*m", "", str(error))
    text = re.sub(r"(?m)^Failed in nopython mode pipeline.*\n", "", text)
    reason = re.split(r"\n *(?:During:|There are \d+ candidate|File \")", text)[0]
    places = re.findall(r'(?m)^File "(.*)", line (\d+)', text)
    where = next((f" It is in {p}, line {n}." for p, n in places if _is_outside(p)), "")
    if "cannot be determined" in reason:
        reason = "numba cannot tell the type of a value. Write it without `:=`, if it has one"
    elif "Untyped global name 'super'" in reason:
        where += " Call a base class's hook as `Base.commit(self, state)`, where Base is a record."
    elif re.search("Untyped global.*class 'type'", reason):
        where += " A hook can use no class but a record. Move what it needs to the top of the file."
    elif re.search(r"setitem\(list\[(int|bool).*, float\d+\)", reason):
        where += " A list of whole numbers cannot take a float. Round it with `int`."
    elif re.search("No implementation|NRT|Untyped global|Unknown attribute", reason):
        where += " A hook can use numbers and records, but cannot make an array, a list or text."
    reason = " ".join(reason.split()) or f"numba gave up with {type(error).__name__}"
    return f"{reason}{where}" if reason.endswith((".", "?")) else f"{reason}.{where}"


def _is_outside(path: str) -> bool:
    return not Path(path).resolve().is_relative_to(Path(__file__).resolve().parents[2])


class _PlainLibrary(JITCodeLibrary):
    """Holds a function's LLVM code as numba first writes it."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        # numba writes to each function's environment, so its engine is given those and no code.
        whole = self._final_module
        environments = (str(each) for each in whole.global_variables if "NumbaEnv" in each.name)
        self._final_module = llvm.parse_assembly("\n".join(environments))
        super()._finalize_final_module()
        self._final_module = whole


def _library(codegen: Any, name: str, **keywords: Any) -> JITCodeLibrary:
    # numba keeps what else it compiles on the way, such as a user's ufunc, and may run it later.
    return (_PlainLibrary if name.startswith(_COPY) else JITCodeLibrary)(codegen, name, **keywords)


@contextmanager
def _optimisation_deferred() -> Iterator[None]:
    """Keep numba from optimising and assembling each function, and again within each caller."""
    with global_compiler_lock:
        codegen = cpu_target.target_context.codegen()
        codegen._library_class = _library
        try:
            yield
        finally:
            del codegen._library_class


def _compiled_by_numba(entries: Mapping[str, EntryPoint]) -> dict[str, Any]:
    translate = _Translator()
    return {name: _compiled(entry, translate) for name, entry in entries.items()}


def _compiled(entry: EntryPoint, translate: "_Translator") -> Any:
    function = translate(entry.function)

    def guarded(first: Any, second: Any) -> int:
        try:
            function(first, second)
        except Exception:
            return 1
        return 0

    arguments = (
        numba.int64 if kind is int else RecordType(kind, False, translate)
        for kind in entry.arguments
    )
    guarded.__qualname__ = f"{_COPY}entry"
    return numba.cfunc(numba.int32(*arguments), **_OPTIONS)(guarded)


class _Translator:
    """Makes numba copies of Python functions, in which each call leads to another such copy.

    The functions themselves stay plain Python, and no compilation reuses a part of an earlier one.
    """

    def __init__(self) -> None:
        self._copies: dict[FunctionType, Any] = {}

    def __call__(self, value: Any, names: Any = ()) -> Any:
        if isinstance(value, ModuleType) and not is_library(value):
            module = ModuleType(value.__name__)
            inner = [name for name in names if getattr(value, name, None) is not value]
            for name, member in members(vars(value), inner).items():
                setattr(module, name, self(member, [other for other in inner if other != name]))
            return module
        if isinstance(value, type) and issubclass(value, Record):  # as in Base.commit(self, state)
            module = ModuleType(value.__name__)
            vars(module).update((n, self(m)) for n, m in members(methods_of(value), names).items())
            return module
        function = source_of(value.fget if isinstance(value, property) else value)
        if function is None:
            return value
        if function not in self._copies:
            self._copy(function)
        return self._copies[function]

    def _copy(self, function: FunctionType) -> None:
        code, names = function.__code__, names_in(function.__code__)
        namespace = {"__name__": function.__module__}
        cells = tuple(CellType() for _ in code.co_freevars)
        copy = FunctionType(code, namespace, None, function.__defaults__, cells)
        copy.__kwdefaults__, copy.__qualname__ = function.__kwdefaults__, _COPY + code.co_qualname
        options = _OPTIONS | {"boundscheck": False} if is_own(function) else _CHECKED
        wrappers: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        self._copies[function] = numba.njit(**wrappers, **options)(copy)
        for name, value in globals_of(function).items():
            namespace[name] = self(value, names)
        for name, value in closure_of(function).items():
            cells[code.co_freevars.index(name)].cell_contents = self(value, names)
