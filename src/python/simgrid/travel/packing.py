"""Pickles functions with just those globals, helpers, classes and parts of local modules that they use."""

from __future__ import annotations

import contextlib
import hashlib
import importlib
import importlib.util
import operator
import pickle
import re
import sys
import typing
import warnings
from collections.abc import Iterable, Iterator
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from ..errors import StudyError
from . import bytecode, origins, reducers, sources
from .reducers import Reduction, attribute, imported
from .spaces import Space, field_of
from .steady import Call, SteadyPickler
from .uses import REFLECTIVE, Chain, Import, Uses

MOST_NESTED_FINGERPRINTS = 3
MOST_PORTABLE_BYTES = 20_000


class Holder:
    """Stands for the code in one of the script's functions `_code_1`, `_code_2` and so on."""

    def __init__(self, number: int) -> None:
        self.name = f"{sources.HOLDER}_{number}"


class Packer(SteadyPickler):
    def __init__(self, owner: str, depth: int = 0) -> None:
        """`owner` says in messages whose functions these are. Above depth 0 it only makes a fingerprint."""
        super().__init__()
        self.dispatch_table = cloudpickle.CloudPickler.dispatch_table
        self.holders: dict[str, Holder] = {}
        self.needs_this_python = False
        self.mentions: set[str] = set()
        self.generators: list[Any] = []
        self.functions: list[FunctionType] = []
        self.library_objects: list[Any] = []
        self.classes: list[type] = []
        self._class_ids: list[str] = []
        self.spaces: dict[int, Space] = {}
        self._library_objects = reducers.LibraryObjects()
        self._owner = owner
        self._depth = depth
        self._trail: list[str] = []
        self._is_reflective = False
        self._lists_subclasses = False
        self._evaluated: set[str] = set()

    def pack(self, values: dict[str, Any], learnt: Iterable[str] = ()) -> bytes:
        """The pickle is a dict: these values, and what the host must set back or seed between calls.

        `learnt` are variables to send although no code names them.
        """
        self.write(pickle.PROTO + bytes([self.proto]))
        for name, value in values.items():
            with self._at(name):
                self.do(id, value)
        self._send_unnamed(set(learnt))
        modules = list(self.spaces.values())
        self.save(dict(values=values, modules=modules, classes=self.classes, code=self.functions, generators=self.generators))
        self.write(pickle.STOP)
        self.mentions.update(self.texts)
        return self.stream.getvalue()

    def _send_unnamed(self, learnt: set[str]) -> None:
        """Settings that travel have no tripwire, so all of them must if a text or reflection could reach them. Nor does a
        tripwire show all that `eval` may do with a variable."""
        def is_wanted(space: Space, name: str) -> bool:
            if name in space.partly_sent:
                return self._is_reflective or space.spell(name) in learnt or any(name in text for text in self.mentions)
            return space.spell(name) in learnt or name in self._evaluated

        spaces = self.spaces.values()
        while due := [(each, name) for each in spaces for name in sorted(each.names.keys() - each.sent) if is_wanted(each, name)]:
            for space, name in due:
                self._send(space, (name,))
                space.sent.add(name)
        for kind in self.classes if self._lists_subclasses else ():
            self.do(id, [each for each in type.__subclasses__(kind) if not origins.is_installed(each.__module__)])

    def fingerprint(self, value: Any) -> bytes:
        # A set's element may lead back to the set.
        if self._depth == MOST_NESTED_FINGERPRINTS:
            return b""
        apart = Packer(self._owner, self._depth + 1)
        apart._trail = list(self._trail)
        apart.save(value)
        return hashlib.sha256(apart.stream.getvalue() + ascii(list(apart.holders)).encode()).digest()

    def persistent_id(self, value: Any) -> str | None:
        return value.name if type(value) is Holder else None

    def save(self, value: Any, save_persistent_id: bool = True) -> None:
        is_new = id(value) not in self.memo
        if is_new and type(value) is Space:
            self.save_reduce(attribute("types", "ModuleType"), (value.name,), obj=value)
            self.do(setattr, value, "__builtins__", imported("builtins"))
        elif is_new and type(value) is FunctionType and not goes_by_name(value):
            self._save_function(value)
        elif _is_local_module(value):
            space = self._space_of(vars(value))
            self.save(space)
            self._send_all(space)
        else:
            super().save(value, save_persistent_id)

    def save_global(self, value: Any, name: str | None = None) -> None:
        module = getattr(value, "__module__", None)
        if module is not None and not origins.is_installed(module):
            raise pickle.PicklingError(f"a {type(value).__name__} is pickled only as a name, here in the module {module}")
        super().save_global(value, name)

    def reducer_override(self, value: Any) -> Any:
        if type(value) in (type(None), bool, int, float, str, bytes, tuple, list, dict, Call, FunctionType):
            return NotImplemented
        return self._reduce(value) or NotImplemented

    def _reduce(self, value: Any) -> Reduction | None:
        if isinstance(value, type):
            return reducers.reduce_class(value, lambda: self._identify(value))
        if isinstance(value, ModuleType):
            return importlib.import_module, (value.__name__,)
        if isinstance(value, CellType):
            return attribute("types", "CellType"), ()
        if isinstance(value, CodeType):
            self.needs_this_python = True
            return tuple(self.dispatch_table[CodeType](bytecode.bare(value)))
        if by_name := self._library_objects.reduce(value):
            self.library_objects.append(value)
            return by_name
        if isinstance(value, typing.TypeVar):
            return reducers.reduce_type_variable(value)
        if reducers.is_generator(value):
            self.generators.append(value)
            return reducers.reduce_generator(value, len(self.generators))
        reducers.refuse_what_is_used_up(value)
        return reducers.reduce_wrapper(value) or reducers.reduce_compiled(value) or reducers.reduce_frame(value)

    def _identify(self, value: type) -> str:
        """A class is the same in each script that has it, so that a method knows the generator's objects."""
        if self._depth > 0:
            return value.__qualname__
        self.needs_this_python = True
        content = self.fingerprint(value).hex()
        self.classes.append(value)
        self._class_ids.append(content)
        return f"{content} {self._class_ids.count(content)}"

    def _save_function(self, function: FunctionType) -> None:
        module = origins.module_with(function.__globals__)
        space = None if origins.is_installed(module) else self._space_of(function.__globals__)
        names = Call(vars, space or imported(str(module)))
        holder = sources.holder_of(function.__code__, function.__globals__) if space else None
        code = function.__code__ if holder is None else self.holders.setdefault(holder, Holder(len(self.holders) + 1))
        self.save_reduce(attribute("types", "FunctionType"), (code, names, function.__name__, None, function.__closure__),
                         obj=function)
        self.functions.append(function)

        uses = Uses(function.__code__)
        self.mentions.update(uses.texts if space else ())
        self._send_attributes(function)
        self._send_cells(function, uses)
        if space:
            self._send_globals(space, uses)

    def _send_attributes(self, function: FunctionType) -> None:
        positional = function.__code__.co_varnames[:function.__code__.co_argcount]
        defaults = dict(zip(reversed(positional), reversed(function.__defaults__ or ())))
        for name, value in {**defaults, **(function.__kwdefaults__ or {}), **vars(function)}.items():
            with self._at(name):
                self.do(id, value)
        for name in ("__qualname__", "__defaults__", "__kwdefaults__", "__dict__"):
            if value := getattr(function, name):
                self.do(setattr, function, name, value)
        self.do(setattr, function, "__module__", function.__module__ if function.__module__ in sys.modules else origins.SESSION)

    def _send_cells(self, function: FunctionType, uses: Uses) -> None:
        cells = dict(zip(function.__code__.co_freevars, function.__closure__ or ()))
        for name, value in cells_of(function).items():
            with self._at(name):
                self.do(setattr, cells[name], "cell_contents", self._without_contents(value))
                for chain in sorted(chain for chain in uses.cells if chain[0] == name):
                    self._send_parts(value, chain[1:])

    def _send_globals(self, space: Space, uses: Uses) -> None:
        self._is_reflective |= any(chain[0] in REFLECTIVE for chain in uses.globals)
        self._lists_subclasses |= uses.lists_subclasses
        if any(chain[0] in ("eval", "exec") for chain in uses.globals):
            self._evaluated.update(word for text in uses.texts for word in re.findall(r"[^\W\d]\w*", text))
        for chain in sorted(uses.globals):
            self._send(space, chain)
        for statement in sorted(uses.imports):
            self._send_import(space, statement)

    def _send(self, space: Space, chain: Chain) -> None:
        name = chain[0]
        if name not in space.names or name in ("__name__", "__builtins__"):
            return
        value = space.names[name]
        with self._at(space.spell(name)):
            if name not in space.sent and (field := field_of(value, chain)) is not None:
                self._send_field(space, name, field)
            elif name not in space.sent:
                space.sent.add(name)
                self.do(setattr, space, name, self._without_contents(value))
            self._send_parts(value, chain[1:])

    def _send_field(self, space: Space, name: str, field: str) -> None:
        settings = space.names[name]
        if name not in space.partly_sent:
            space.partly_sent[name] = ({}, type(settings)())
            self.do(setattr, space, name, space.partly_sent[name][1])
        fields, copy = space.partly_sent[name]
        if field not in fields:
            fields[field] = settings[field] if type(settings) is dict else getattr(settings, field)
            setter: Any = operator.setitem if type(settings) is dict else setattr
            self.do(setter, copy, field, fields[field])

    def _send_parts(self, value: Any, attributes: Chain) -> None:
        """What these attributes need if the value is a module: their values in a local one, or imports in an installed one."""
        if _is_local_module(value):
            space = self._space_of(vars(value))
            if attributes and attributes[0] in space.names:
                self._send(space, attributes)
            else:
                self._send_all(space)
        elif isinstance(value, ModuleType) and attributes:
            part = _submodule(value, attributes[0])
            if part is not None:
                self.do(importlib.import_module, part.__name__)
                self._send_parts(part, attributes[1:])

    def _send_all(self, space: Space) -> None:
        for name in sorted(space.names.keys() - space.sent):
            if name == "__all__" or not name.startswith("__"):
                self._send(space, (name,))

        # A module among them may have been sent only in part.
        for name in sorted(space.names):
            if _is_local_module(space.names[name]) and f"{name}.*" not in space.sent:
                space.sent.add(f"{name}.*")
                self._send(space, (name,))

    def _send_import(self, space: Space, statement: Import) -> None:
        """An import inside a function finds the local module already there."""
        name = importlib.util.resolve_name(statement.module, space.names.get("__package__"))
        if not origins.is_local(name):
            return
        if name != statement.module:
            self._send(space, ("__package__",))
        module = importlib.__import__(name, fromlist=statement.names)
        self.do(id, self._space_of(vars(module)))
        if not statement.names:
            self._send_parts(module, ())
        for each in statement.names:
            self._send_parts(module, (each,))

    def _without_contents(self, value: Any) -> Any:
        return self._space_of(vars(value)) if _is_local_module(value) else value

    def _space_of(self, names: dict[str, Any]) -> Space:
        return self.spaces.setdefault(id(names), Space(names))

    @contextlib.contextmanager
    def _at(self, variable: str) -> Iterator[None]:
        """Names the variable in a refusal."""
        self._trail.append(variable)
        try:
            yield
        except StudyError:
            raise
        except Exception as error:
            way = f" (reached by {' -> '.join(self._trail)})" if len(self._trail) > 1 else ""
            raise StudyError(
                f"{self._owner}: '{variable}'{way} cannot travel to the processes that run the fits: {error}. "
                "Make it inside the function, or use plain values in its place") from None
        finally:
            self._trail.pop()


def portable(value: Any, owner: str) -> bytes | None:
    """A small pickle that any script can load; None if it needs code of the session."""
    packer = Packer(owner)
    packer.write(pickle.PROTO + bytes([packer.proto]))
    with packer._at("a level"):
        packer.save(value)
    packer.write(pickle.STOP)
    content = packer.stream.getvalue()
    needs_script = packer.functions or packer.classes or packer.spaces or packer.generators
    return None if needs_script or len(content) > MOST_PORTABLE_BYTES else content


def cells_of(function: FunctionType) -> dict[str, Any]:
    """The values of its free variables, but for those that have none yet."""
    values = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or ()):
        with contextlib.suppress(ValueError):
            values[name] = cell.cell_contents
    return values


def _is_local_module(value: Any) -> bool:
    return issubclass(type(value), ModuleType) and not origins.is_installed(value.__name__)


def goes_by_name(function: FunctionType) -> bool:
    """A wrapper from a library has the module and the name of what it wraps, so the name must lead to this very function."""
    found: Any = sys.modules.get(function.__module__) if origins.is_installed(function.__module__) else None
    for name in function.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is function


def _submodule(package: ModuleType, name: str) -> ModuleType | None:
    """`scipy.stats` is there only once something has imported it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        part = getattr(package, name, None)
    return part if isinstance(part, ModuleType) and part.__name__ == f"{package.__name__}.{name}" else None
