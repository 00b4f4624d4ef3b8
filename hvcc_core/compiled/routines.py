"""Compiling a routine once, and only as far as the kernels that call it need."""

from typing import Any

from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from hvcc_core.compiled.arrays import ForwardArray


def general_type(kind: Any) -> Any:
    """The one type in which a routine takes all arguments like this."""
    kind = types.unliteral(kind)
    if isinstance(kind, types.Array) and kind.layout == "C":
        return ForwardArray(kind.dtype, kind.ndim)
    return types.int64 if isinstance(kind, types.Integer) else kind


def with_general_types(dispatcher: Any) -> Any:
    """Numba would compile the routine again for each literal and each width of integer."""
    specific = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, named: specific([*map(general_type, args)], named)
    return dispatcher


class _LinkedOnly(JITCodeLibrary):
    """A routine runs only as a copy inside a kernel, which is optimised as a whole.

    So it needs no optimising or machine code of its own. If Numba stops calling these methods,
    compiling is only slower.
    """

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._final_module.data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # keeps a copy for callers
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"
        super()._finalize_final_module()


class RoutineCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _LinkedOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
