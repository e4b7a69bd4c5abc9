"""Finding the kinds of joint and the families of curves, each of which is one module in its package."""

import inspect
import pkgutil
from importlib import import_module
from typing import TypeVar

BaseT = TypeVar("BaseT")


def kinds_in(package: str, base: type[BaseT]) -> list[type[BaseT]]:
    """Load every module of a package, and give the subclasses of `base` that they define, in the modules' order.

    A subclass must have a value for each ClassVar of `base`, and every abstract method. If not, this names them all.
    """
    modules = [import_module(one.name) for one in pkgutil.iter_modules(import_module(package).__path__, f"{package}.")]
    classes = [kind for module in modules for kind in vars(module).values() if inspect.getmodule(kind) is module]
    kinds = [kind for kind in classes if isinstance(kind, type) and issubclass(kind, base)]
    facts = [name for name, annotation in base.__annotations__.items() if "ClassVar" in str(annotation)]
    for kind in kinds:
        missing = [name for name in facts if not hasattr(kind, name)] + sorted(vars(kind)["__abstractmethods__"])
        if missing:
            raise TypeError(f"{kind.__name__} must declare {', '.join(missing)}, as {base.__name__} lists them")
    return kinds
