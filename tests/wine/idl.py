"""Type information for the stand-in's methods. COM clients need it to pass named arguments."""

import inspect

from tests.excel.stand_in import (
    Application,
    Collection,
    Functions,
    Range,
    Workbook,
    Workbooks,
    Worksheet,
)

CLASSES = [Application, Collection, Functions, Range, Workbook, Workbooks, Worksheet]


def _methods(kind):
    return {
        name: f for name, f in inspect.getmembers(kind, inspect.isfunction) if name[0].isupper()
    }


# A member's dispatch id is its place here; 0 is the default member.
MEMBERS = ["", *sorted({name for kind in CLASSES for name in _methods(kind)})]


def idl():
    def guid(number):
        return f"uuid(52454d41-4e45-4c53-8000-{number:012x})"

    def declared(name, function):
        names = list(inspect.signature(function).parameters)[1:]
        if names[-1:] == ["options"]:
            names[-1:] = [f"option{n}" for n in range(14)]
        parameters = ", ".join(f"[in, optional] VARIANT {parameter}" for parameter in names)
        return f"[id({MEMBERS.index(name)})] VARIANT {name}({parameters});"

    interfaces = [
        f"[{guid(n)}] dispinterface I{kind.__name__} {{ properties: methods: "
        + " ".join(declared(*method) for method in _methods(kind).items())
        + " };"
        for n, kind in enumerate(CLASSES, 1)
    ]
    return "\n".join(
        [
            "typedef long HRESULT; typedef struct tagVARIANT { int unused; } VARIANT;",
            "[object, uuid(00000000-0000-0000-C000-000000000046)] interface IUnknown {};",
            "[object, uuid(00020400-0000-0000-C000-000000000046)]",
            "interface IDispatch : IUnknown {};",
            f'[{guid(0)}, version(1.0)] library StandIn {{ importlib("stdole2.tlb");',
            *interfaces,
            "};",
        ]
    )
