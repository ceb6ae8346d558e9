# Written by simgrid.run_study, from functions of a Python session. Its bytes are in the key of each fit.
import base64
import io
import pickle
import sys


def _code_1():
    global boot

    def boot(data, rng):
        return {'mu': rng.choice(data, len(data)).mean()}


def fit(data, params, rng):
    return _values['fit'](data, rng=rng)


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, holder):
        return next(each for each in globals()[holder].__code__.co_consts if hasattr(each, "co_code"))


__travelled__ = _Unpickler(io.BytesIO(base64.b64decode("""
gASMCGJ1aWx0aW5zlIwCaWSUk5RoAIwHZ2V0YXR0cpSTlIwJaW1wb3J0bGlilIwNaW1wb3J0X21v
ZHVsZZSTlIwFdHlwZXOUhZRSlIwMRnVuY3Rpb25UeXBllIaUUpQojAdfY29kZV8xlFFoAIwEdmFy
c5STlGgEaAdoCIWUUpSMCk1vZHVsZVR5cGWUhpRSlIwIX19tYWluX1+UhZRSlGgAjAdzZXRhdHRy
lJOUaBiMDF9fYnVpbHRpbnNfX5RoB2gAhZRSlIeUUjCFlFKUjARib290lE5OdJRSlGgaaCOMDF9f
cXVhbG5hbWVfX5RoIYeUUjBoGmgjjApfX21vZHVsZV9flGgWh5RSMIWUUjB9lCiMBnZhbHVlc5R9
lIwDZml0lGgjc4wHbW9kdWxlc5RdlGgYYYwHY2xhc3Nlc5RdlIwEY29kZZRdlGgjYYwKZ2VuZXJh
dG9yc5RdlHUu
"""))).load()
_values = __travelled__["values"]
