"""Turns functions of the session into a script that runs without it.

A script's bytes are in the key of its fits. So they follow from the code and the captured values alone, and any change to what
is written here has every user's study computed again.
"""
