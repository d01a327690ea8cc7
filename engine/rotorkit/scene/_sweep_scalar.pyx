"""The inner loops of the scene; setup.py picks the instruction set by the name of this file."""

include "_sweep.pxi"
