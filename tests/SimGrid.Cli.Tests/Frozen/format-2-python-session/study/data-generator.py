# Written by simgrid.run_study, from functions of a Python session. Its bytes are in the key of each fit.
import base64
import io
import pickle
import sys


def _code_1():
    global generate

    def generate(n, rng):
        return {'data': rng.exponential(1, n), 'truth': {'mu': 1}}


def generate(params, rng):
    return _values['generate'](rng=rng, **{name: params[name] for name in ['n'] if name in params})


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, holder):
        return next(each for each in globals()[holder].__code__.co_consts if hasattr(each, "co_code"))


__travelled__ = _Unpickler(io.BytesIO(base64.b64decode("""
gASMCGJ1aWx0aW5zlIwCaWSUk5RoAIwHZ2V0YXR0cpSTlIwJaW1wb3J0bGlilIwNaW1wb3J0X21v
ZHVsZZSTlIwFdHlwZXOUhZRSlIwMRnVuY3Rpb25UeXBllIaUUpQojAdfY29kZV8xlFFoAIwEdmFy
c5STlGgEaAdoCIWUUpSMCk1vZHVsZVR5cGWUhpRSlIwIX19tYWluX1+UhZRSlGgAjAdzZXRhdHRy
lJOUaBiMDF9fYnVpbHRpbnNfX5RoB2gAhZRSlIeUUjCFlFKUjAhnZW5lcmF0ZZROTnSUUpRoGmgj
jAxfX3F1YWxuYW1lX1+UaCGHlFIwaBpoI4wKX19tb2R1bGVfX5RoFoeUUjCFlFIwfZQojAZ2YWx1
ZXOUfZRoIWgjc4wHbW9kdWxlc5RdlGgYYYwHY2xhc3Nlc5RdlIwEY29kZZRdlGgjYYwKZ2VuZXJh
dG9yc5RdlHUu
"""))).load()
_values = __travelled__["values"]
