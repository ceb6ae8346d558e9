"""The text of the helpers that an entry point may need. It goes into a script, since workers need not have this package."""

NOTHING_GIVES = "nothing gives the argument"

LOOK_UP = """\
def _look_up(parameters, levels):
    for name, by_label in levels.items():
        if type(parameters.get(name)) is str:
            parameters[name] = by_label.get(parameters[name], parameters[name])"""

# Gives a method's first argument, and by name the other parts of the data that it takes.
BY_PARTS = """\
def _by_parts(data, first, required, optional, may_be_params, takes_in_order=True):
    needed = [first, *may_be_params, *required]
    holder = data._asdict() if hasattr(data, "_asdict") else data if hasattr(data, "keys") else getattr(data, "__dict__", {})
    names = list(holder.keys())
    if all(name in names for name in needed):
        return holder[first], {name: holder[name] for name in [*needed[1:], *optional] if name in names}
    if takes_in_order and type(data) in (tuple, list) and len(data) == len(needed):
        return data[0], dict(zip(needed[1:], data[1:]))
    for name in required:
        if name not in names:
            raise LookupError(f"nothing gives the argument '{name}'; the data have the parts {names[:20]}")
    return data, {name: holder[name] for name in required}"""

# A function that does a whole replication runs as the generator, and the method only takes its result out.
AS_GENERATED = """\
def _as_generated(result):
    if isinstance(result, dict) and "truth" in result:
        return {"data": [{name: part for name, part in result.items() if name != "truth"}], "truth": result["truth"]}
    return {"data": [result]}"""
